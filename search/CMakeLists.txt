entente_add_part(search)
target_link_libraries(entente_search PUBLIC entente::model)

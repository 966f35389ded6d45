find_package(METIS REQUIRED)

entente_add_part(partition)
target_link_libraries(entente_partition PUBLIC entente::model PRIVATE METIS::METIS)

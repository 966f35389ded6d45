entente_add_part(search)
target_link_libraries(entente_search PUBLIC entente::model)

# Counting the bits of a domain is the search's commonest step. Every x86-64 processor since 2008 has this.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(entente_search PRIVATE -mpopcnt)
endif()

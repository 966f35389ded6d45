find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_library(ENTENTE_YAML_LIBRARY yaml REQUIRED)
find_path(ENTENTE_YAML_INCLUDE_DIR yaml.h REQUIRED)

if(ENTENTE_MINIZINC)
  entente_add_part(formats PUBLIC_HEADERS formats.hpp EXCEPT src/without_flatzinc.cpp)
else()
  entente_add_part(formats PUBLIC_HEADERS formats.hpp EXCEPT src/flatzinc/)
endif()
target_include_directories(entente_formats SYSTEM PRIVATE ${ENTENTE_YAML_INCLUDE_DIR})
target_link_libraries(entente_formats PUBLIC entente::model
                      PRIVATE LibLZMA::LibLZMA ZLIB::ZLIB pugixml::pugixml ${ENTENTE_YAML_LIBRARY})

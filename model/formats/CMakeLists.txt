find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_library(ENTENTE_YAML_LIBRARY yaml REQUIRED)
find_path(ENTENTE_YAML_INCLUDE_DIR yaml.h REQUIRED)

entente_add_part(formats PUBLIC_HEADERS formats.hpp)
target_include_directories(entente_formats SYSTEM PRIVATE ${ENTENTE_YAML_INCLUDE_DIR})
target_link_libraries(entente_formats PUBLIC entente::model
                      PRIVATE LibLZMA::LibLZMA ZLIB::ZLIB pugixml::pugixml ${ENTENTE_YAML_LIBRARY})

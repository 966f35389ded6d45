find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(entente_cli ${sources})
entente_configure(entente_cli)
set_target_properties(entente_cli PROPERTIES OUTPUT_NAME entente RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(entente_cli PRIVATE entente::entente entente::formats entente::generators
                                          CLI11::CLI11 nlohmann_json::nlohmann_json)
install(TARGETS entente_cli)

file(READ report.html report_page)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.html)
file(CONFIGURE OUTPUT report_page.inc CONTENT "R\"page(@report_page@)page\"" @ONLY)
target_include_directories(entente_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

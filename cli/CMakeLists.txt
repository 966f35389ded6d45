find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(entente_cli ${sources})
entente_configure(entente_cli)
set_target_properties(entente_cli PROPERTIES OUTPUT_NAME entente RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(entente_cli PRIVATE entente::entente entente::formats entente::generators
                                          CLI11::CLI11 nlohmann_json::nlohmann_json)
install(TARGETS entente_cli)

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX start_up)
add_library(entente_commands OBJECT ${sources})
entente_configure(entente_commands)
target_link_libraries(entente_commands PUBLIC entente::entente entente::formats entente::generators
                                       PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

file(READ report.html report_page)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.html)
file(CONFIGURE OUTPUT report_page.inc CONTENT "R\"page(@report_page@)page\"" @ONLY)
target_include_directories(entente_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

function(entente_add_command target name)
  add_executable(${target} start_up.cpp)
  entente_install_program(${target} ${name})
  target_link_libraries(${target} PRIVATE entente_commands)
endfunction()

entente_add_command(entente_cli entente)
# Loading the network and TLS libraries would be a third of a small solve's time and memory. So `entente` is
# linked without them, and hands over to its twin when it needs them.
if(ENTENTE_NETWORK AND NOT BUILD_SHARED_LIBS)
  entente_add_command(entente_cli_network entente-network)
  add_dependencies(entente_cli entente_cli_network)
  target_link_libraries(entente_cli PRIVATE entente_without_transport)
  target_link_options(entente_cli PRIVATE LINKER:--as-needed)
  target_compile_definitions(entente_cli PRIVATE ENTENTE_NETWORK_PROGRAM="entente-network")
endif()

install(FILES entente.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME entente)

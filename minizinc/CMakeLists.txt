find_package(CLI11 REQUIRED)

add_executable(entente_minizinc main.cpp solution_stream.cpp)
entente_install_program(entente_minizinc fzn-entente)
target_link_libraries(entente_minizinc PRIVATE entente::entente entente::formats CLI11::CLI11)

# MiniZinc finds the program and the library relative to the configuration, so a prefix can be moved.
set(solvers ${CMAKE_INSTALL_DATADIR}/minizinc/solvers)
file(RELATIVE_PATH program ${CMAKE_INSTALL_FULL_DATADIR}/minizinc/solvers ${CMAKE_INSTALL_FULL_BINDIR}/fzn-entente)
set(library ../entente)
configure_file(entente.msc.in entente.msc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/entente.msc DESTINATION ${solvers})
install(DIRECTORY library/ DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/entente)

# And one that runs the build where it is.
set(program ${PROJECT_BINARY_DIR}/bin/fzn-entente)
set(library ${CMAKE_CURRENT_SOURCE_DIR}/library)
configure_file(entente.msc.in ${PROJECT_BINARY_DIR}/share/minizinc/solvers/entente.msc @ONLY)

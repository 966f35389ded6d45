find_package(CAF REQUIRED)

entente_add_part(solver_actor PUBLIC_HEADERS actors/solver_actor.hpp)
target_link_libraries(entente_solver_actor PUBLIC entente::actors CAF::core)

find_package(CAF REQUIRED)

entente_add_part(actors PUBLIC_HEADERS entente.hpp actors/plan.hpp actors/solve.hpp)
target_link_libraries(entente_actors PUBLIC entente::model PRIVATE entente::search entente::partition CAF::core)
set_property(SOURCE src/solve.cpp PROPERTY COMPILE_DEFINITIONS ENTENTE_VERSION="${PROJECT_VERSION}")

add_library(entente INTERFACE)
add_library(entente::entente ALIAS entente)
target_link_libraries(entente INTERFACE entente::actors)
install(TARGETS entente EXPORT entente-targets)

find_package(doctest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support_sources})
entente_configure(test_support)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC doctest::doctest entente::model)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# One program for each part, made of the folder of that name. It can reach the part's private headers.
function(entente_add_tests part)
  file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
  add_executable(${part}_tests ${sources})
  entente_configure(${part}_tests)
  target_link_libraries(${part}_tests PRIVATE test_support entente::${part} ${ARGN})
  target_include_directories(${part}_tests PRIVATE $<TARGET_PROPERTY:entente_${part},SOURCE_DIR>/src)
  add_test(NAME ${part} COMMAND ${part}_tests)
endfunction()

entente_add_tests(model)
entente_add_tests(search)

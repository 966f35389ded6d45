function(entente_add_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 bench "" "" "SOURCES;LIBRARIES")
  add_executable(bench_${name} ${bench_SOURCES})
  entente_configure(bench_${name})
  target_link_libraries(bench_${name} PRIVATE entente::entente entente::generators ${bench_LIBRARIES})
endfunction()

entente_add_benchmark(experiments SOURCES experiments.cpp study.cpp LIBRARIES entente_application)
entente_add_benchmark(library SOURCES library.cpp LIBRARIES entente::search)
target_include_directories(bench_library PRIVATE ${PROJECT_SOURCE_DIR}/search/src)

find_library(ENTENTE_CADICAL_LIBRARY cadical)
if(ENTENTE_CADICAL_LIBRARY)
  entente_add_benchmark(clause_learning SOURCES clause_learning.cpp
                        LIBRARIES entente::search entente::formats ${ENTENTE_CADICAL_LIBRARY})
endif()

# How every target of the project is compiled.

function(entente_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wold-style-cast -Wnon-virtual-dtor -Woverloaded-virtual)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # g++ 12 reports these inside std::string and std::variant, for correct code.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized)
  elseif(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    # It reports one inside libstdc++ 12's stable_sort.
    target_compile_options(${target} PRIVATE -Wno-deprecated-declarations)
  endif()
  if(CMAKE_UNITY_BUILD_BATCH_SIZE EQUAL 0)
    # One file's local names would be reported for another's private ones.
    target_compile_options(${target} PRIVATE -Wno-shadow)
  endif()
  if(ENTENTE_QUICK_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # The compiler collects its garbage only beyond 512 MB.
    target_compile_options(${target} PRIVATE --param=ggc-min-heapsize=524288)
  endif()
  if(ENTENTE_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(ENTENTE_SANITIZE)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
  if(ENTENTE_FUZZ)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# A part is a library made of this folder's src/ and include/. Only its PUBLIC_HEADERS are installed;
# the others lie in entente/detail/, are shared between parts, and may change in any release.
# The caller chooses among the sources that match EXCEPT.
function(entente_add_part name)
  cmake_parse_arguments(PARSE_ARGV 1 part "" EXCEPT PUBLIC_HEADERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  if(part_EXCEPT)
    list(FILTER sources EXCLUDE REGEX ${part_EXCEPT})
  endif()
  add_library(entente_${name} ${sources})
  add_library(entente::${name} ALIAS entente_${name})
  entente_configure(entente_${name})
  set_target_properties(entente_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON
                        VERSION ${PROJECT_VERSION} INSTALL_RPATH $ORIGIN)
  target_compile_options(entente_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(entente_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
  install(TARGETS entente_${name} EXPORT entente-targets)
  foreach(header IN LISTS part_PUBLIC_HEADERS)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES include/entente/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/entente/${folder})
  endforeach()
endfunction()

function(entente_install_program target name)
  entente_configure(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  if(BUILD_SHARED_LIBS)
    set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
  endif()
  install(TARGETS ${target})
endfunction()

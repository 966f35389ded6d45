cmake_minimum_required(VERSION 3.25)
project(entente VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Distributed constraint solving on a hierarchy of actors")

option(ENTENTE_TESTS "Build the tests" OFF)
option(ENTENTE_STRICT "Treat warnings as errors" OFF)
option(ENTENTE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(EntenteTargets)

add_subdirectory(model)
add_subdirectory(model/formats)
add_subdirectory(model/generators)
add_subdirectory(search)
add_subdirectory(partition)
add_subdirectory(actors)
add_subdirectory(cli)
add_subdirectory(examples)
include(EntentePackage)

if(ENTENTE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# find_package(entente) gives entente::entente. With COMPONENTS formats, it gives entente::formats too.
include(CMakeFindDependencyMacro)

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(tl-expected)
find_dependency(CAF MODULE)
find_dependency(METIS MODULE)
list(POP_FRONT CMAKE_MODULE_PATH)

if(formats IN_LIST entente_FIND_COMPONENTS)
  find_dependency(pugixml)
  find_dependency(LibLZMA)
  find_dependency(ZLIB)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/entente-targets.cmake)

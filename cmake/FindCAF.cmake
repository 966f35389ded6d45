# Debian ships CAF 0.17 without a CMake package. Gives CAF::core, and CAF::io and CAF::openssl as COMPONENTS.
find_path(CAF_INCLUDE_DIR caf/all.hpp)
find_package(Threads QUIET)
foreach(part core ${CAF_FIND_COMPONENTS})
  find_library(CAF_${part}_LIBRARY caf_${part})
  if(CAF_${part}_LIBRARY)
    set(CAF_${part}_FOUND TRUE)
  endif()
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(CAF REQUIRED_VARS CAF_core_LIBRARY CAF_INCLUDE_DIR Threads_FOUND HANDLE_COMPONENTS)

foreach(part core ${CAF_FIND_COMPONENTS})
  if(CAF_FOUND AND NOT TARGET CAF::${part})
    add_library(CAF::${part} UNKNOWN IMPORTED)
    set_target_properties(CAF::${part} PROPERTIES IMPORTED_LOCATION ${CAF_${part}_LIBRARY}
                          INTERFACE_INCLUDE_DIRECTORIES ${CAF_INCLUDE_DIR} INTERFACE_LINK_LIBRARIES Threads::Threads)
  endif()
endforeach()

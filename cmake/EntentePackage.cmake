# What find_package(entente) reads.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/entente)
write_basic_package_version_file(entente-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT entente-targets NAMESPACE entente:: DESTINATION ${package_folder})
install(FILES cmake/entente-config.cmake cmake/FindCAF.cmake cmake/FindMETIS.cmake
              ${PROJECT_BINARY_DIR}/entente-config-version.cmake
        DESTINATION ${package_folder})

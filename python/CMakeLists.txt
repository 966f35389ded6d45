find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# The build folder has the whole package, so PYTHONPATH can point here.
set(package ${CMAKE_CURRENT_BINARY_DIR}/entente)
set(installed lib/python3/dist-packages/entente)

pybind11_add_module(entente_python NO_EXTRAS src/module.cpp src/running.cpp src/values.cpp)
entente_configure(entente_python)
target_link_libraries(entente_python PRIVATE entente::entente entente::formats)
# Another module may have a copy of the library too.
target_link_options(entente_python PRIVATE LINKER:--exclude-libs,ALL)
# It only passes arguments on.
target_compile_options(entente_python PRIVATE -O1)
set_target_properties(entente_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
if(BUILD_SHARED_LIBS)
  set_target_properties(entente_python PROPERTIES INSTALL_RPATH $ORIGIN/../../../../${CMAKE_INSTALL_LIBDIR})
endif()

file(GLOB files CONFIGURE_DEPENDS entente/*.py entente/*.pyi entente/py.typed)
file(COPY ${files} DESTINATION ${package})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})

install(TARGETS entente_python LIBRARY DESTINATION ${installed} COMPONENT python)
install(FILES ${files} DESTINATION ${installed} COMPONENT python)

# A project of its own. Configure it with -DCMAKE_PREFIX_PATH=<where Entente is installed>.
cmake_minimum_required(VERSION 3.25)
project(embed LANGUAGES CXX)

find_package(entente REQUIRED)
add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE entente::entente)

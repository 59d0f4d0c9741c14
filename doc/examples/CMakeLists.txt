# cmake -S . -B build -DCMAKE_PREFIX_PATH=<Tristar's prefix> && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(spin CXX)
find_package(Tristar 0.1 REQUIRED)
add_executable(spin spin.cpp)
target_link_libraries(spin PRIVATE Tristar::tristar)

# A program of its own, built against an installed hiss.
cmake_minimum_required(VERSION 3.25)
project(sigma LANGUAGES CXX)

find_package(hiss 0.1 REQUIRED)

add_executable(sigma sigma.cpp)
target_link_libraries(sigma PRIVATE hiss::hiss)

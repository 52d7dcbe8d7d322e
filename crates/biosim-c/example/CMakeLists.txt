cmake_minimum_required(VERSION 3.16)
project(example C)

add_subdirectory(.. biosim)
add_executable(example main.c)
target_link_libraries(example PRIVATE biosim)

cmake_minimum_required(VERSION 3.16)
project(example C)

add_subdirectory(.. biosim)
add_executable(example main.c)
target_link_libraries(example PRIVATE biosim)
add_executable(oximeter-test oximeter_test.c)
target_link_libraries(oximeter-test PRIVATE biosim)

# Builds the library with cargo, and provides it as the target `biosim`.
cmake_minimum_required(VERSION 3.16)

set(BIOSIM_RUST_TARGET "" CACHE STRING "Rust's name for the chip, such as thumbv7em-none-eabihf; empty for this computer")
set(BIOSIM_BUILD_FOLDER "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(BIOSIM_CARGO cargo)
if(NOT BIOSIM_CARGO)
  message(FATAL_ERROR "biosim is built with Rust's cargo, which is not on the path")
endif()

set(for_chip "")
if(BIOSIM_RUST_TARGET)
  set(for_chip --target "${BIOSIM_RUST_TARGET}")
elseif(CMAKE_SYSTEM_NAME STREQUAL "Generic")
  message(FATAL_ERROR "This build is for a chip, so set BIOSIM_RUST_TARGET to Rust's name for it, such as thumbv7em-none-eabihf")
endif()
if(MSVC)
  set(library "${BIOSIM_BUILD_FOLDER}/${BIOSIM_RUST_TARGET}/c/biosim_c.lib")
else()
  set(library "${BIOSIM_BUILD_FOLDER}/${BIOSIM_RUST_TARGET}/c/libbiosim_c.a")
endif()

add_custom_target(biosim_cargo
  COMMAND "${BIOSIM_CARGO}" build --locked --quiet --package biosim-c --profile c --target-dir "${BIOSIM_BUILD_FOLDER}" ${for_chip}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${library}"
  VERBATIM)

add_library(biosim STATIC IMPORTED GLOBAL)
add_dependencies(biosim biosim_cargo)
set_target_properties(biosim PROPERTIES
  IMPORTED_LOCATION "${library}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
# Without this, every kind of model is linked, whether it is named or not.
if(APPLE)
  set_target_properties(biosim PROPERTIES INTERFACE_LINK_OPTIONS "LINKER:-dead_strip")
elseif(NOT MSVC)
  set_target_properties(biosim PROPERTIES INTERFACE_LINK_OPTIONS "LINKER:--gc-sections")
endif()

# The target `matchplan::matchplan`, which has cargo build the library. docs/device.md has an example.
cmake_minimum_required(VERSION 3.20)
project(matchplan LANGUAGES C)

set(MATCHPLAN_TARGET "" CACHE STRING "Rust's name for the chip, such as thumbv6m-none-eabi; empty for this machine")
set(MATCHPLAN_FEATURES "rolling,journal" CACHE STRING "Any of rolling, journal, two-pick and prices")
set(MATCHPLAN_CARGO_BUILD "" CACHE STRING "A command, as a list, to run in place of `cargo build --target ...`")
set(MATCHPLAN_BUILD_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

if(CMAKE_CROSSCOMPILING AND NOT MATCHPLAN_TARGET)
  message(FATAL_ERROR "Set MATCHPLAN_TARGET to Rust's name for the chip, such as thumbv6m-none-eabi")
endif()
if(MATCHPLAN_CARGO_BUILD)
  set(build ${MATCHPLAN_CARGO_BUILD})
elseif(MATCHPLAN_TARGET)
  set(build cargo build --target ${MATCHPLAN_TARGET})
else()
  set(build cargo build)
endif()

# It runs at every build, since only cargo knows what is out of date.
set(archive "${MATCHPLAN_BUILD_DIR}/${MATCHPLAN_TARGET}/device/libmatchplan_c.a")
cmake_path(NORMAL_PATH archive)
add_custom_target(matchplan_cargo
  COMMAND ${build} --quiet --profile device --no-default-features --features "${MATCHPLAN_FEATURES}"
          --target-dir "${MATCHPLAN_BUILD_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${archive}"
  VERBATIM)

add_library(matchplan INTERFACE)
add_library(matchplan::matchplan ALIAS matchplan)
add_dependencies(matchplan matchplan_cargo)
target_include_directories(matchplan INTERFACE include)
if(MATCHPLAN_TARGET MATCHES "-none")
  # The archive has its own sinf, memcpy, division and the like, and a linker takes the first it meets.
  set(MATCHPLAN_LINK_FIRST "m;c;gcc" CACHE STRING "The toolchain's libraries, which go before the archive")
  target_link_libraries(matchplan INTERFACE ${MATCHPLAN_LINK_FIRST})
endif()
target_link_libraries(matchplan INTERFACE "${archive}")

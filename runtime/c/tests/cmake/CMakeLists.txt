# Firmware for a Cortex-M that uses floats of its own. `.ci/cmake.sh` builds it, and reads its link map.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(firmware LANGUAGES C)

add_subdirectory(../.. matchplan)
add_executable(firmware main.c)
target_link_libraries(firmware PRIVATE matchplan::matchplan)
target_link_options(firmware PRIVATE --specs=nano.specs --specs=nosys.specs
  LINKER:--gc-sections,-z,noexecstack,-Map=firmware.map)

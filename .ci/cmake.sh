#!/usr/bin/env bash
# The CMake target must build firmware for either float ABI, and leave it the toolchain's own maths.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# build TARGET C_FLAGS [CMAKE_OPTIONS...]
build() {
  cmake -S runtime/c/tests/cmake -B "$work/$1" -DMATCHPLAN_TARGET="$1" -DCMAKE_C_FLAGS="-mthumb -Os $2" \
    -DMATCHPLAN_CARGO_BUILD="$PWD/runtime/firmware/cross.sh;$1;build" -DMATCHPLAN_BUILD_DIR="$PWD/target" \
    "${@:3}" >/dev/null
  cmake --build "$work/$1" >/dev/null
}
# source_of TARGET FUNCTION: by the link map, the archive whose code the function is.
source_of() {
  awk -v name="$2" '/\.a\(/ { from = $NF } NF == 2 && $2 == name && $1 ~ /^0x/ { print from }' "$work/$1/firmware.map" |
    sed 's/(.*//; s|.*/||'
}
expect() {
  [ "$(source_of "$1" "$2")" = "$3" ] || { echo "error: on $1, $2 is from $(source_of "$1" "$2"), not $3" >&2; exit 1; }
}

build thumbv6m-none-eabi -mcpu=cortex-m0
build thumbv7em-none-eabihf "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16"
for target in thumbv6m-none-eabi thumbv7em-none-eabihf; do
  for function in sinf sqrtf; do expect $target $function libm.a; done
  echo "$target keeps the toolchain's sinf and sqrtf"
done

# With the archive first they are displaced, which shows that the check above can fail.
build thumbv6m-none-eabi -mcpu=cortex-m0 -DMATCHPLAN_LINK_FIRST= -DCMAKE_C_STANDARD_LIBRARIES=-lm
expect thumbv6m-none-eabi sqrtf libmatchplan_c.a

#!/usr/bin/env bash
# Measures code, state, stack and instructions on an emulated Cortex-M0, and fails if any is over
# its budget. Needs qemu-system-arm and binutils-arm-none-eabi.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
"$here/build.sh"
target=$here/../../target
RUST_LIB_BACKTRACE=0 exec "$target/debug/device-measure" "$target/firmware/thumbv6m-none-eabi/release"

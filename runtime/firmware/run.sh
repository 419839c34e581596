#!/usr/bin/env bash
# Runs the firmware under QEMU, and prints what `matchplan run` prints.
#
#   run.sh PLAN [ARRIVALS] [--seed N] [--reboot-every N]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
"$here/build.sh" </dev/null >&2
target=$here/../../target
exec "$target/debug/device-run" "$@" --elf "$target/firmware/thumbv6m-none-eabi/release/matchplan-firmware"

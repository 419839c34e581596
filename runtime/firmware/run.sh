#!/usr/bin/env bash
# Runs the firmware under QEMU, and prints what `matchplan run` prints.
#
#   run.sh ROLLING_PLAN [EVENTS] [--reboot-every N] [--wait-for-reports]
#   run.sh DAY_PLAN [ARRIVALS] [--reboot-every N] [--seed N]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
"$here/build.sh" </dev/null >&2
target=$here/../../target
exec "$target/debug/device-run" "$@" --firmware "$target/firmware/thumbv6m-none-eabi/release"

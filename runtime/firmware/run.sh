#!/usr/bin/env bash
# Runs the firmware under QEMU, and prints what `matchplan run` prints.
#
#   run.sh ROLLING_PLAN [EVENTS] [--reboot-every N] [--wait-for-reports]
#   run.sh DAY_PLAN [ARRIVALS] [--reboot-every N] [--seed N]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
"$here/build.sh" --bin rolling --bin matchplan-firmware </dev/null >&2
exec "$here/matchplan.sh" device-run "$@" --firmware "$here/../../target/firmware/thumbv6m-none-eabi/release"

#!/usr/bin/env bash
# Host Rust, host C and the emulated Cortex-M0 must decide alike, through reboots too.
# Also builds the C examples. Needs `matchplan` on the PATH, and the C library built.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
flags=(-std=c99 -Wall -Wextra -Wpedantic -Werror -Iruntime/c/include -I"$work")
library=target/release/libmatchplan_c.a

matchplan plan examples/cabs.json -o "$work/cabs.plan" >/dev/null
matchplan export "$work/cabs.plan" --format c --strip -o "$work/plan.h"
cc "${flags[@]}" runtime/c/example/main.c $library -o "$work/example"
"$work/example" | diff - runtime/c/example/expected.txt
awk '/^```/ { inside = $0 == "```c"; next } inside' runtime/c/README.md >"$work/readme.c"
cc "${flags[@]}" "$work/readme.c" $library -o "$work/readme"
"$work/readme"

# The example must link for a Cortex-M0 with each choice of policies.
for policies in two-pick prices two-pick,prices; do
  runtime/firmware/cross.sh thumbv6m-none-eabi build --quiet --profile device \
    -p matchplan-c --no-default-features --features $policies
  arm-none-eabi-gcc "${flags[@]}" -mcpu=cortex-m0 -mthumb -Os --specs=nano.specs --specs=nosys.specs \
    -Wl,--gc-sections,-z,noexecstack runtime/c/example/main.c \
    target/thumbv6m-none-eabi/device/libmatchplan_c.a -o "$work/m0.elf"
done

matchplan export "$work/cabs.plan" --format c --strip --prefix OTHER -o "$work/other.h"
cc "${flags[@]}" runtime/c/tests/device.c $library -o "$work/device"
runtime/firmware/build.sh
# Compares the three on a plan and its arrivals.
agree() {
  local options=("$1" "$2" --seed 12345678901 --reboot-every 97)
  matchplan run "${options[@]:0:4}" >"$work/rust.csv"
  target/debug/device-run "${options[@]}" --program "$work/device" | diff -q "$work/rust.csv" -
  runtime/firmware/run.sh "${options[@]}" | diff -q "$work/rust.csv" -
  echo "$(basename "$1"): $(($(wc -l <"$work/rust.csv") - 1)) rows alike"
}
for plan in tests/golden/v*/*.plan; do agree "$plan" "${plan%.plan}.arrivals.csv"; done

matchplan generate city --resources 40 --steps 100 --requests 6 -o "$work/city.json"
awk 'BEGIN { print "day,step,request"; for (n = 0; n < 4000; n++) print int(n / 100) ",t" n % 100 ",q" n * n % 97 % 6 }' \
  >"$work/city.csv"
for policy in two-pick prices; do
  matchplan plan "$work/city.json" -o "$work/city-$policy.plan" --policy $policy >/dev/null
  agree "$work/city-$policy.plan" "$work/city.csv"
done

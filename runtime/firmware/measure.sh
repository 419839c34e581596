#!/usr/bin/env bash
# Measures code, state, stack and instructions on an emulated Cortex-M0, from Rust and from C, and
# fails if any is over its limit. Needs qemu-system-arm and gcc-arm-none-eabi.
set -euo pipefail
cd -P "$(dirname "$0")"
./build.sh
target=../../target
cargo build --quiet --manifest-path ../../Cargo.toml --workspace --bins --target-dir $target
probes=$target/firmware/thumbv6m-none-eabi/release

# link_c NAME [ARGUMENTS...]
link_c() {
  arm-none-eabi-gcc -std=c99 -Wall -Werror -mcpu=cortex-m0 -mthumb -Os -nostdlib -I../c/include \
    -Wl,--gc-sections,-z,noexecstack -Tmemory.x -Tc/probe.ld c/probe.c "${@:2}" -o "$probes/c-probe-$1"
}
link_c baseline -DBASELINE -Wno-unused-variable
for policy in two-pick prices; do
  ./cross.sh thumbv6m-none-eabi build --quiet --manifest-path ../c/Cargo.toml --target-dir $target \
    --profile device --no-default-features --features $policy
  link_c $policy $target/thumbv6m-none-eabi/device/libmatchplan_c.a
done
export RUST_LIB_BACKTRACE=0
$target/debug/device-measure $probes

# Rolling plans, on a synthetic city.
city=$(mktemp -d)
trap 'rm -r "$city"' EXIT
./city.sh "$city"
./day.sh "$city"/{trips,fleet}.csv 2025-01-17 >"$city/day.csv"
# plan NAME [OPTIONS OF FIT...]
plan() {
  ./matchplan.sh fit "$city/trips.csv" --fleet "$city/fleet.csv" --zones "$city/zones.csv" --after-job stay \
    --max-wait 600 --cost-per-km 0.5 "${@:2}" -o "$city/$1.json" >/dev/null
  ./matchplan.sh plan "$city/$1.json" -o "$city/$1.plan" >/dev/null
}
# The log's durations are exact, and real ones are not.
plan street --drive-spread 0.3
$target/debug/street-day "$city/street.plan" <"$city/day.csv" >"$city/street.csv"
$target/debug/rolling-measure $probes "$city"/street.{plan,csv} --check street
# The small fleets of `.ci/devices.sh` may get the simple rule, so reboots under prices are checked here.
./run.sh "$city"/street.{plan,csv} --reboot-every 499 | diff -q <(./matchplan.sh run "$city"/street.{plan,csv}) -
plan ideal --ideal --speed-kmh 20
$target/debug/rolling-measure $probes "$city/ideal.plan" "$city/day.csv" --check ideal

#!/usr/bin/env bash
# Host Rust, host C and the emulated Cortex-M0 must decide alike, through reboots too.
# The C on the host runs under a sanitiser. Also builds the C examples.
# Needs `matchplan` on the PATH, and the C library built.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
flags=(-std=c99 -Wall -Wextra -Wpedantic -Werror -Iruntime/c/include -I"$work")
library=${1:-target/release/libmatchplan_c.a}

matchplan plan examples/cabs.json -o "$work/cabs.plan" >/dev/null
matchplan export "$work/cabs.plan" --format c --strip -o "$work/plan.h"
cc "${flags[@]}" runtime/c/example/main.c $library -o "$work/example"
"$work/example" | diff - runtime/c/example/expected.txt
awk '/^```/ { inside = $0 == "```c"; next } inside' runtime/c/README.md >"$work/readme.c"
cc "${flags[@]}" "$work/readme.c" $library -o "$work/readme"
"$work/readme"

# The example must link for a Cortex-M0 with each choice of policies.
for policies in two-pick prices,journal two-pick,prices; do
  runtime/firmware/cross.sh thumbv6m-none-eabi build --quiet --profile device \
    -p matchplan-c --no-default-features --features $policies
  arm-none-eabi-gcc "${flags[@]}" -mcpu=cortex-m0 -mthumb -Os --specs=nano.specs --specs=nosys.specs \
    -Wl,--gc-sections,-z,noexecstack runtime/c/example/main.c \
    target/thumbv6m-none-eabi/device/libmatchplan_c.a -o "$work/m0.elf"
done

matchplan export "$work/cabs.plan" --format c --strip --prefix OTHER -o "$work/other.h"
.ci/sanitised-cc.sh "${flags[@]}" runtime/c/tests/device.c -o "$work/device"
# Compares the three on a plan and its arrivals.
agree() {
  local options=("$1" "$2" --seed 12345678901 --reboot-every 97)
  matchplan run "${options[@]:0:4}" >"$work/rust.csv"
  matchplan device-run "${options[@]}" --program "$work/device" | diff -q "$work/rust.csv" -
  runtime/firmware/run.sh "${options[@]}" | diff -q "$work/rust.csv" -
  echo "$(basename "$1"): $(($(wc -l <"$work/rust.csv") - 1)) rows alike"
}
for arrivals in tests/golden/v*/*.arrivals.csv; do
  [ ! -f "${arrivals%.arrivals.csv}.plan" ] || agree "${arrivals%.arrivals.csv}.plan" "$arrivals"
done

matchplan generate city --resources 40 --steps 100 --requests 6 -o "$work/city.json"
awk 'BEGIN { print "day,step,request"; for (n = 0; n < 4000; n++) print int(n / 100) ",t" n % 100 ",q" n * n % 97 % 6 }' \
  >"$work/city.csv"
for policy in two-pick prices; do
  matchplan plan "$work/city.json" -o "$work/city-$policy.plan" --policy $policy >/dev/null
  agree "$work/city-$policy.plan" "$work/city.csv"
done

# Rolling plans: one with the defaults, and one for a service with unlike vehicles.
city=examples/city
options=(--zones $city/zones.csv --after-job stay --max-wait 600 --cost-per-km 0.3 --to 2025-01-26)
matchplan fit $city/trips.csv --fleet $city/fleet.csv "${options[@]}" -o "$work/rolling.json" >/dev/null
awk '{ print $0 "," (NR == 1 ? "priority,needs" : (NR % 3 ? "routine," : "urgent,") (NR % 7 ? NR % 11 ? "" : "van" : "wheelchair")) }' \
  $city/trips.csv >"$work/calls.csv"
awk '{ print $0 "," (NR == 1 ? "has" : NR == 2 ? "wheelchair|van" : NR == 3 ? "wheelchair" : "") }' $city/fleet.csv >"$work/fleet.csv"
printf '%s\n' priority,target_wait,worth urgent,300,40 routine,600,15 >"$work/priorities.csv"
printf '%s\n' zone,capacity station,2 parkside,1 old-town,2 eastgate,1 market,1 >"$work/stations.csv"
matchplan fit "$work/calls.csv" --fleet "$work/fleet.csv" "${options[@]}" --send-nearest \
  --priorities "$work/priorities.csv" --stations "$work/stations.csv" -o "$work/service.json" >/dev/null
for name in rolling service; do matchplan plan "$work/$name.json" -o "$work/$name.plan" >/dev/null; done

matchplan export "$work/service.plan" --format c --prefix SERVICE -o "$work/service.h"
matchplan export "$work/rolling.plan" --format c --prefix CITY -o "$work/city.h"
matchplan export runtime/town.plan --format c --prefix TOWN -o "$work/town.h" 2>/dev/null
.ci/sanitised-cc.sh "${flags[@]}" runtime/c/tests/field.c -o "$work/field"
"$work/field"

.ci/sanitised-cc.sh "${flags[@]}" runtime/c/tests/rolling_device.c -o "$work/rolling-device"
# agree_rolling PLAN EVENTS [OPTIONS OF RUN...]
agree_rolling() {
  matchplan run "$@" >"$work/rust.csv"
  matchplan device-run "$@" --reboot-every 1 --program "$work/rolling-device" | diff -q "$work/rust.csv" -
  runtime/firmware/run.sh "$@" --reboot-every 13 | diff -q "$work/rust.csv" -
  echo "$(basename "$1"): $(($(wc -l <"$work/rust.csv") - 1)) rows alike"
}
# The same, on a day in which the requests of EVENTS meet with every kind of news.
agree_on_the_street() {
  target/debug/street-day "$1" "${@:3}" <"$2" >"$work/street.csv"
  agree_rolling "$1" "$work/street.csv" "${@:3}"
  cat "$work/rust.csv" >>"$work/answers.csv"
}
cargo build --quiet --locked --workspace --bin street-day
runtime/firmware/day.sh $city/{trips,fleet}.csv 2025-01-31 >"$work/day.csv"
agree_on_the_street "$work/rolling.plan" "$work/day.csv"
agree_on_the_street "$work/rolling.plan" "$work/day.csv" --wait-for-reports
agree_on_the_street "$work/service.plan" "$work/day.csv"
for events in tests/golden/v*/*.events.csv; do agree_rolling "${events%.events.csv}.plan" "$events"; done
for name in stay return-shifts; do agree_on_the_street tests/golden/v2/$name.{plan,events.csv}; done
# Those days must have had every kind of event, and have drawn these answers.
for word in assign pickup free cancel position status offline online \
  best-surplus nearest assigned better-elsewhere taken repeat unknown-job busy too-far excepted; do
  grep -qE ",$word(,|$)" "$work/answers.csv" || { echo "error: no row has $word" >&2 && exit 1; }
done

# A plan that the board has no room for is refused in words.
head -c 131072 /dev/zero | cat "$work/rolling.plan" - >"$work/large.plan"
grep -q "too large" <(runtime/firmware/run.sh "$work/large.plan" "$work/day.csv" 2>&1)

runtime/firmware/cross.sh thumbv6m-none-eabi check --quiet --profile device -p matchplan-runtime --features defmt
.ci/cmake.sh

#!/usr/bin/env bash
# Both kinds of plan must work outside the checkout: installed from git, and from the packaged crates.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
# The checkout's build folder spares compiling the dependencies again.
install=(cargo install --quiet --debug --target-dir "$root/target")

main_job() {
  "$1/bin/matchplan" generate city -o city.json
  "$1/bin/matchplan" plan city.json -o city.plan | grep Expected

  "$1/bin/matchplan" generate trips --days 8 --per-day 40 --vehicles 2 --zones zones.csv --fleet fleet.csv -o trips.csv
  "$1/bin/matchplan" fit trips.csv --fleet fleet.csv --zones zones.csv --after-job stay --speed-kmh 25 \
    --to 2025-01-11 -o rolling.json >/dev/null
  "$1/bin/matchplan" plan rolling.json -o rolling.plan | grep Expected
  "$1/bin/matchplan" backtest rolling.json rolling.plan trips.csv --from 2025-01-12 | grep "simple rule"
}

cd "$root"
cargo package --quiet --locked --allow-dirty --no-verify --workspace --exclude matchplan-tests --target-dir "$work/target"
cd "$work"
# With the checkout's own settings, cargo would take the checkout's build for the clone's.
"${install[@]}" --config profile.dev.package.matchplan.opt-level=0 --locked --git "file://$root" --root from-git matchplan
main_job from-git

export CARGO_PROFILE_DEV_DEBUG=false
patches=()
for crate in target/package/*.crate; do
  tar -xzf "$crate"
  folder=$(basename "$crate" .crate)
  ls "$folder"/{README.md,LICENSE-MIT,LICENSE-APACHE} >/dev/null
  case $folder in matchplan-shared-* | matchplan-runtime-*)
    patches+=(--config "patch.crates-io.${folder%-*}.path='$work/$folder'") ;;
  esac
done
"${install[@]}" "${patches[@]}" --path matchplan-[0-9]* --root from-crates
main_job from-crates
cargo check --quiet "${patches[@]}" --target-dir "$root/target" --manifest-path matchplan-c-*/Cargo.toml

# A crate page's example must work from the packaged files alone.
for crate in matchplan-{shared-,runtime-,}[0-9]*; do
  cargo test --quiet --doc "${patches[@]}" --target-dir "$root/target" --manifest-path "$crate/Cargo.toml"
done

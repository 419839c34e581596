#!/usr/bin/env bash
# Both kinds of plan must work outside the checkout: installed from git, and from the packaged crates.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
# The checkout's build folder spares compiling the dependencies again.
install=(cargo install --quiet --locked --debug --target-dir "$root/target")
# The jobs are tiny, so the planner is not optimised. This also keeps cargo from taking the
# checkout's build for a copy's.
planner=(--config profile.dev.package.matchplan.opt-level=0)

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
cargo package --quiet --locked --allow-dirty --no-verify --workspace --exclude matchplan-tests --exclude matchplan-python --target-dir "$work/target"
cd "$work"
"${install[@]}" "${planner[@]}" --git "file://$root" --root from-git matchplan
main_job from-git

# A packaged crate has no profiles. With the checkout's, its dependencies are already compiled.
planner+=(--config profile.dev.opt-level=1 --config 'profile.dev.package."*".debug=false')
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
# The newest dependencies, as an install without --locked would choose. The doctests use them too.
cargo generate-lockfile --quiet "${patches[@]}" --manifest-path matchplan-[0-9]*/Cargo.toml
"${install[@]}" "${planner[@]}" "${patches[@]}" --path matchplan-[0-9]* --root from-crates
main_job from-crates
cargo check --quiet "${patches[@]}" --target-dir "$root/target" --manifest-path matchplan-c-*/Cargo.toml

# A crate page's example must work from the packaged files alone.
doctests=(cargo test --quiet --doc "${patches[@]}" --target-dir "$root/target")
for crate in matchplan-{shared,runtime}-[0-9]*; do "${doctests[@]}" --manifest-path "$crate/Cargo.toml"; done
"${doctests[@]}" "${planner[@]}" --manifest-path matchplan-[0-9]*/Cargo.toml

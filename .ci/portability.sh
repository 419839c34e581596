#!/usr/bin/env bash
# The no_std crates must compile with the oldest dependencies that their manifests admit, and where
# `usize` has 16 bits.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
options=(--quiet --all-features -p matchplan-shared -p matchplan-runtime --target-dir "$root/target/portability")
# Nothing is run, so optimising the macros would only take minutes.
options+=(--config 'profile.dev.package."*".opt-level=0')

cd "$root"
runtime/firmware/cross.sh msp430-none-elf check "${options[@]}"
echo "They compile with a 16-bit usize"

# A workspace of their own, or the planner's dependencies would raise the versions.
mkdir "$work/runtime"
cp -r shared "$work"
cp -r runtime/{Cargo.toml,README.md,src} "$work/runtime"
sed 's/^members = .*/members = ["runtime", "shared"]/' Cargo.toml >"$work/Cargo.toml"
cd "$work"
RUSTC_BOOTSTRAP=1 cargo generate-lockfile --quiet -Zdirect-minimal-versions
cargo check --locked "${options[@]}"
echo "They compile with the least versions of their dependencies"

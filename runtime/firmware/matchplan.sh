#!/usr/bin/env bash
# Runs the installed `matchplan` if it is of this checkout's version, as it must be to speak the
# firmware's link. Otherwise it builds and runs the checkout's own, which takes minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd -P)
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
if [ "$(matchplan device-run --version 2>/dev/null)" = "device-run $version" ]; then
  exec matchplan "$@"
fi
[ -x "$root/target/release/matchplan" ] || echo "note: matchplan $version is not installed, so it is built first" >&2
exec cargo run --quiet --release --manifest-path "$root/planner/Cargo.toml" -- "$@"

#!/usr/bin/env bash
# Fuzzes the runtime, starting from the golden files: run.sh [SECONDS] [TARGET...]
# Needs `cargo install cargo-fuzz` and a C++ compiler.
set -euo pipefail
cd "$(dirname "$0")"
seconds=${1:-20}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(plan snapshot calls rolling_plan journal)

mkdir -p corpus/{plan,snapshot,calls,rolling_plan,journal}
cp ../../tests/golden/v*/*.plan corpus/plan/
cp ../../tests/golden/v*/*.snapshot corpus/snapshot/
cp ../town.plan ../../tests/golden/v*/*.plan corpus/rolling_plan/
printf "%b" "$(grep -v "^#" ../tests/rolling/journal-v1.hex | xargs printf "\\\\x%s")" >corpus/journal/v1
for target in "${targets[@]}"; do
  # The runtime has no unsafe code, so it needs no sanitizer, and so no nightly compiler.
  cargo fuzz run --fuzz-dir . --target-dir ../../target/fuzz --sanitizer none --debug-assertions "$target" -- \
    -max_total_time="$seconds" -timeout=10 -verbosity=0 -print_funcs=0 -print_final_stats=1
done

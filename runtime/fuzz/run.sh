#!/usr/bin/env bash
# Fuzzes the runtime, starting from the golden files: run.sh [SECONDS] [TARGET...]
# Needs `cargo install cargo-fuzz` and a C++ compiler.
set -euo pipefail
cd "$(dirname "$0")"
seconds=${1:-20}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(plan snapshot calls)

mkdir -p corpus/{plan,snapshot,calls}
cp ../../tests/golden/v*/*.plan corpus/plan/
cp ../../tests/golden/v*/*.snapshot corpus/snapshot/
for target in "${targets[@]}"; do
  # The runtime has no unsafe code, so it needs no sanitizer, and so no nightly compiler.
  cargo fuzz run --fuzz-dir . --target-dir ../../target/fuzz --sanitizer none --debug-assertions "$target" -- \
    -max_total_time="$seconds" -timeout=10 -verbosity=0 -print_funcs=0 -print_final_stats=1
done

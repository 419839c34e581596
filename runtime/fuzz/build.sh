#!/usr/bin/env bash
# Builds the fuzz targets into target/fuzz, with libFuzzer's coverage counters. Needs a C++ compiler.
# The runtime has no unsafe code, so it needs no sanitiser, and so no nightly compiler.
set -euo pipefail
cd "$(dirname "$0")"
flags=(--cfg fuzzing -Cdebug-assertions -Ccodegen-units=1 -Cpasses=sancov-module)
for option in level=4 inline-8bit-counters pc-table trace-compares; do
  flags+=("-Cllvm-args=-sanitizer-coverage-$option")
done
# Naming the target keeps these flags from build scripts and macros.
RUSTFLAGS="${flags[*]}" cargo build --quiet --locked --release --bins \
  --target "$(rustc --print host-tuple)" --target-dir ../../target/fuzz

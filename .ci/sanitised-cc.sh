#!/usr/bin/env bash
# Compiles a C program with the library, both under AddressSanitizer: sanitised-cc.sh [ARGUMENTS OF CC...]
# The C is also checked for undefined behaviour, and the Rust for what its unsafe calls assume.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
host=$(rustc --print host-tuple)

# Naming the target keeps these flags from the macros, which are then shared with the cross builds.
RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zsanitizer=address -Zexternal-clangrt -Cdebug-assertions" \
  cargo build --quiet --locked --manifest-path "$root/Cargo.toml" -p matchplan-c --profile device --target "$host"
cc -g -fsanitize=address,undefined -fno-sanitize-recover=all "$@" "$root/target/$host/device/libmatchplan_c.a"

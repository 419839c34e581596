#!/usr/bin/env bash
# Builds the firmware, the probes, and the host's tools that drive them. Output goes to target/.
set -euo pipefail
cd -P "$(dirname "$0")"
./cross.sh thumbv6m-none-eabi build --quiet --release --target-dir ../../target/firmware
cargo build --quiet --manifest-path ../../tests/Cargo.toml --bins --target-dir ../../target

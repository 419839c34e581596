#!/usr/bin/env bash
# Builds the firmware and the probes into target/firmware: build.sh [OPTIONS OF CARGO BUILD...]
set -euo pipefail
cd -P "$(dirname "$0")"
./cross.sh thumbv6m-none-eabi build --quiet --release --target-dir ../../target/firmware "$@"

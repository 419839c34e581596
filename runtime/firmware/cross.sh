#!/usr/bin/env bash
# Runs a cargo command for a bare-metal target: cross.sh TARGET COMMAND [ARGUMENTS...]
#
# It uses the target from `rustup target add TARGET` where that is installed. Otherwise it builds
# `core` from source: rustup's rust-src, or Debian's rustc-web, cargo-web and rust-web-src.
set -euo pipefail
target=$1 command=$2
shift 2

if [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
  exec cargo "$command" --target "$target" "$@"
fi
if [ -d "$(rustc --print sysroot)/lib/rustlib/src" ]; then
  RUSTC_BOOTSTRAP=1 exec cargo "$command" -Zbuild-std=core --target "$target" "$@"
fi
if [ ! -x /usr/bin/cargo ] || [ ! -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src" ]; then
  echo "error: no toolchain for $target; run: rustup target add $target" >&2
  exit 1
fi
linker=$(rustc --print sysroot)/lib/rustlib/$(rustc --print host-tuple)/bin/rust-lld
PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS="${RUSTFLAGS:-} -C linker=$linker" \
  exec /usr/bin/cargo "$command" -Zbuild-std=core --target "$target" "$@"

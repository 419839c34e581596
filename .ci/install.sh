#!/usr/bin/env bash
# Installs what the checks need beyond Rust, leaving alone what is there.
set -euo pipefail

packages=(g++ cmake make qemu-system-arm binutils-arm-none-eabi gcc-arm-none-eabi libnewlib-arm-none-eabi tzdata)
# Where rustup cannot download the targets or the source, Debian's toolchain builds `core` for them.
timeout 120 rustup target add thumbv6m-none-eabi thumbv7em-none-eabihf riscv32imc-unknown-none-elf 2>/dev/null &&
  timeout 120 rustup component add rust-src 2>/dev/null ||
  packages+=(rustc-web cargo-web rust-web-src libstd-rust-web-dev)
cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 || rustup component add clippy rustfmt
python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv)

missing=()
for package in "${packages[@]}"; do
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done
if [ ${#missing[@]} -gt 0 ]; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
fi

#!/usr/bin/env bash
# Runs the commands of each page in a scratch folder. Needs `matchplan` on the PATH.
#
# A block marked `sh` must succeed. In one marked `console`, what follows each `$` command must be
# its output. Rust and C that use an exported plan must compile.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
# Cargo runs in the checkout, and reaches a bare-metal target by whichever toolchain there is.
cargo() (
  cd "$root"
  if [[ $* =~ ^build(.*)\ --target\ ([^ ]+)(.*) ]]; then
    read -ra options <<<"${BASH_REMATCH[1]}${BASH_REMATCH[3]}"
    exec runtime/firmware/cross.sh "${BASH_REMATCH[2]}" build "${options[@]}"
  fi
  exec cargo "$@"
)
# Runs standard input as a script. The function is not exported, so other scripts get the real cargo.
run() { bash -euo pipefail <(declare -p root; declare -f cargo; cat) </dev/null; }

blocks() { awk -v fence='```'"$2" '/^```/ { inside = $0 == fence; next } inside' "$1"; }

# Compiles a page's Rust against the `plan.rs` that its commands exported, without std.
check_firmware() {
  sed -i '1i #![no_std]' page.rs
  printf '%s\n' '[package]' 'name = "page"' 'edition = "2024"' '[lib]' 'path = "page.rs"' '[dependencies]' \
    "matchplan-runtime.path = '$root/runtime'" >Cargo.toml
  command cargo check --quiet --target-dir "$root/target"
}

for page in "$root"/{README.md,planner/README.md} "$root"/docs/*.md; do
  cd "$(mktemp -d -p "$work")"
  ln -s "$root"/{examples,runtime,target} .
  blocks "$page" sh >commands
  run <commands >/dev/null
  blocks "$page" console >transcript
  sed -n 's/^\$ //p' transcript >commands
  run <commands | diff - <(sed '/^\$ /d' transcript)
  blocks "$page" rust >page.rs
  if [ -f plan.rs ] && [ -s page.rs ]; then check_firmware; fi
  blocks "$page" c >page.c
  if [ -f plan.h ] && [ -s page.c ]; then
    arm-none-eabi-gcc -std=c99 -Wall -Wextra -Wpedantic -Werror -Iruntime/c/include -c page.c
  fi
  echo "${page#"$root"/} holds"
done

#!/usr/bin/env bash
# Runs the commands of each page in a scratch folder. Needs `matchplan` on the PATH.
#
# A block marked `sh` must succeed. In one marked `console`, what follows each `$` command must be
# its output. Other blocks are not run.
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

for page in "$root"/{README.md,planner/README.md} "$root"/docs/*.md; do
  cd "$(mktemp -d -p "$work")"
  ln -s "$root"/{examples,runtime,target} .
  blocks "$page" sh >commands
  run <commands >/dev/null
  blocks "$page" console >session
  sed -n 's/^\$ //p' session >commands
  run <commands | diff - <(sed '/^\$ /d' session)
  echo "${page#"$root"/} holds"
done

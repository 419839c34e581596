#!/usr/bin/env bash
# Programs and scripts written against release 1.0 must keep working. `cargo test` covers the Rust
# ones; this covers C and the command line. Needs `matchplan` on the PATH, and the C library built.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
frozen=tests/tests/release_1
library=${1:-target/release/libmatchplan_c.a}

matchplan export tests/golden/v1/returns.plan --format c -o "$work/plan.h"
# A copy, so that the include path alone chooses the header.
cp $frozen/program.c "$work"
# The old header stands for objects that are only linked again, and today's for source that is
# compiled again.
for headers in $frozen runtime/c/include; do
  cc -std=c99 -Wall -Wextra -Wpedantic -Werror -I$headers "$work/program.c" "$library" -o "$work/program"
  "$work/program"
  echo "the C program holds with $headers/matchplan.h"
done

.ci/sanitised-cc.sh -std=c99 -Iruntime/c/include "$work/program.c" -o "$work/program"
"$work/program"

cargo test --quiet --workspace --test release_1 -- --ignored

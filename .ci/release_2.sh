#!/usr/bin/env bash
# Programs and scripts written against release 2 must keep working. `cargo test` covers the Rust
# ones; this covers C and the command line. Needs `matchplan` on the PATH, and the C library built.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
library=${1:-target/release/libmatchplan_c.a}

matchplan export tests/golden/v2/stay.plan --format c --prefix CABS -o "$work/cabs.h"
matchplan export tests/golden/v2/site.plan --format c --prefix SITE -o "$work/site.h" 2>/dev/null
matchplan export tests/golden/v1/returns.plan --format c --prefix DAY -o "$work/day.h"
# Only with today's header: the memory that a rolling plan needs may grow from release to release.
program=(-std=c99 -Wall -Wextra -Wpedantic -Werror -Iruntime/c/include -I"$work" tests/tests/release_2/program.c)
cc "${program[@]}" "$library" -o "$work/program"
"$work/program"
.ci/sanitised-cc.sh "${program[@]}" -o "$work/program"
"$work/program"
echo "release 2's C program holds"

cargo test --quiet --workspace --test release_2 -- --ignored

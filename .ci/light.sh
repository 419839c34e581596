#!/usr/bin/env bash
# Without its default features the planner must stay light, need no C compiler, and say in words
# what it cannot do.
set -euo pipefail
cd "$(dirname "$0")/.."
most_crates=100
light=(--locked -p matchplan --no-default-features)

crates=$(cargo tree "${light[@]}" --edges normal,build --prefix none | awk '{ print $1, $2 }' | sort -u)
count=$(wc -l <<<"$crates")
echo "The planner without features has $count crates, of at most $most_crates"
[ "$count" -le $most_crates ]
if grep -E '^(cc|cmake) ' <<<"$crates"; then
  echo "error: the crate above runs a C compiler" >&2
  exit 1
fi

# The test solves one tiny instance, so optimising would only take minutes.
light+=(--config profile.dev.opt-level=0 --config profile.dev.debug=false --test light)
messages=$(cargo test "${light[@]}" 2>&1) || { echo "$messages"; exit 1; }
if grep -A 12 '^warning' <<<"$messages"; then exit 1; fi
# With any of the features on, the file would have no tests.
grep '^test result: ok. [1-9]' <<<"$messages"

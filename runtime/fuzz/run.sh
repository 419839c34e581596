#!/usr/bin/env bash
# Fuzzes the runtime, starting from the golden files and the inputs in seeds/.
#
#   run.sh [SECONDS] [TARGET...]   Searches afresh, and keeps what it learns in corpus/
#   run.sh --seeded [TARGET...]    Makes the same counted runs every time, as CI does
#
# An input that fails is written to artifacts/. Once the fault is mended, add it to seeds/.
set -euo pipefail
shopt -s nullglob
export LC_ALL=C
cd "$(dirname "$0")"
mode=${1:-20}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(basename -s .rs fuzz_targets/*.rs)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

for journal in ../tests/rolling/journal-*.hex; do
  printf "%b" "$(grep -v "^#" "$journal" | xargs printf "\\\\x%s")" >"$work/$(basename "$journal" .hex)"
done
golden=../../tests/golden

./build.sh
for target in "${targets[@]}"; do
  # Each count takes about ten seconds.
  case $target in
    plan) runs=40000 seeds=("$golden"/v*/*.plan) ;;
    snapshot) runs=40000 seeds=("$golden"/v*/*.snapshot) ;;
    rolling_plan) runs=20000 seeds=(../town.plan "$golden"/v*/*.plan) ;;
    journal) runs=5000 seeds=("$work"/journal-*) ;;
    *) runs=20000 seeds=() ;;
  esac
  # A list, since the order in which a folder is read differs between machines.
  list=$(IFS=, && seeds+=(seeds/"$target"/*) && echo "${seeds[*]}")
  mkdir -p {artifacts,corpus}/"$target"
  if [ "$mode" = --seeded ]; then
    search=(-seed=1 -runs="$runs")
  else
    search=(-max_total_time="$mode" "corpus/$target")
  fi
  echo "Fuzzing $target"
  "../../target/fuzz/$(rustc --print host-tuple)/release/$target" "${search[@]}" ${list:+"-seed_inputs=$list"} \
    -artifact_prefix="artifacts/$target/" -timeout=10 -verbosity=0 -print_funcs=0 -print_final_stats=1
done

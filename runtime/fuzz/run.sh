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
  # The counts give each target a like share of the time.
  case $target in
    plan) runs=40000 seeds=("$golden"/v*/*.plan) ;;
    snapshot) runs=20000 seeds=("$golden"/v*/*.snapshot) ;;
    rolling_plan) runs=15000 seeds=(../town.plan "$golden"/v*/*.plan) ;;
    journal) runs=10000 seeds=("$work"/journal-*) ;;
    calls) runs=60000 seeds=() ;;
    *) runs=20000 seeds=() ;;
  esac
  # A list, since the order in which a folder is read differs between machines.
  list=$(IFS=, && seeds+=(seeds/"$target"/*) && echo "${seeds[*]}")
  mkdir -p {artifacts,corpus}/"$target"
  if [ "$mode" = --seeded ]; then
    # Compared values include addresses, which differ from run to run, so they steer no mutation.
    search=(-seed=1 -runs="$runs" -use_cmp=0 -use_memmem=0)
  else
    search=(-max_total_time="$mode" "corpus/$target")
  fi
  echo "Fuzzing $target"
  "../../target/fuzz/$(rustc --print host-tuple)/release/$target" "${search[@]}" ${list:+"-seed_inputs=$list"} \
    -artifact_prefix="artifacts/$target/" -timeout=10 -verbosity=0 -print_funcs=0 -print_final_stats=1
done

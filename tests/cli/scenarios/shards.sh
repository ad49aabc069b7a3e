#!/usr/bin/env bash
# Shards under GNU parallel, and their merge.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

# shard_all COUNT ARGUMENT... leaves 1.json and so on.
shard_all() {
  HOME=$PWD parallel --will-cite --quote --results '{}.json.out' \
    "$handoff" check "${@:2}" --json --jobs 1 --shard "{}/$1" ::: $(seq "$1") >/dev/null
  local number
  for number in $(seq "$1"); do mv "$number.json.out" "$number.json"; done
}

test_merged_shards_agree_with_one_run() {
  local files=("$examples"/{stack,stack_broken,clients}.own "$models/honesty.own") whole
  local summary='[.checks[] | .name, .verdict, .reason, .warnings, .loops_cut]'
  run 1 check "${files[@]}" --json
  whole=$(jq --compact-output "$summary" out)
  shard_all 3 "${files[@]}"
  run 1 merge 3.json 1.json 2.json --json
  holds "$summary == $whole and .shard == null"
  matches_schema
}

test_a_merged_counterexample_needs_no_model() {
  cp "$models/counter.own" .
  shard_all 2 counter.own
  rm counter.own
  run 1 merge 1.json 2.json
  says out 'counter.own:9 return seen;'
}

test_a_missing_shard_is_not_verified() {
  shard_all 3 "$examples/allocator.own"
  run 0 merge 1.json 2.json 3.json
  run 3 merge 1.json 3.json
  says out 'Missing, of 3 shards: 2.'
  refuses 'both shard 1' merge 1.json 1.json 3.json
  echo 'Killed' >2.json
  refuses '2.json' merge 1.json 2.json 3.json
}

test_the_file_of_a_killed_shard_is_a_missing_shard() {
  local size
  run 1 check "$examples/allocator_broken.own" --shard 1/2 --json
  mv out 1.json
  for size in 0 300; do
    head --bytes="$size" 1.json >2.json
    run 1 merge 1.json 2.json
    says err '2.json holds no results'
    says out 'unsafe-access'
  done
  shard_all 2 "$examples/allocator.own"
  : >2.json
  run 3 merge 1.json 2.json
  says out 'Missing, of 2 shards: 2.'
}

test_a_shard_that_never_read_its_input_is_missing() {
  shard_all 2 "$examples/allocator.own"
  mkfifo silent
  run 3 check silent --shard 2/2 --timeout 10ms --json
  mv out 2.json
  run 3 merge 1.json 2.json
  says out 'Missing, of 2 shards: 2.'
  refuses 'every shard was stopped' merge 2.json
}

test_numbering_may_start_at_zero() {
  run 0 check "$examples/allocator.own" --shard 0/2
  says out 'only shard 2 of 2'
}

# refuses_with TEXT ARGUMENT...: of merging 1.json with the result of this check.
refuses_with() {
  "$handoff" check "${@:2}" --json >other.json
  refuses "$1" merge 1.json other.json
}

test_shards_of_different_runs_are_refused() {
  local model=$examples/allocator.own
  shard_all 2 "$model"
  sed 's/BLOCK = 3/BLOCK = 4/' "$model" >edited.own
  refuses_with 'the model' edited.own --shard 2/2
  refuses_with 'different bounds' "$model" --shard 2/2 --calls 3
  refuses_with 'engine options' "$model" --shard 2/2 --no-symmetry
  refuses_with 'different numbers of shards' "$model" --shard 2/3
  refuses_with 'different checks' "$models/counter.own" --shard 2/2
  refuses_with 'not made with --shard' "$model"
}

test_version_1_stays_readable() {
  run 1 merge "$fixtures"/shard-v1-{1,2}.json --json
  holds '[.checks[].verdict] == ["violated", "verified"]'
}

run_tests

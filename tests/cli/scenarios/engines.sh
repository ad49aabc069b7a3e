#!/usr/bin/env bash
# What the reports say of the engines that proved a claim.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

test_the_papers_examples_are_confirmed_in_full() {
  run 0 check "$examples"/{stack,allocator}.own --json
  holds '[.checks[] | select(.coverage) | .confirmed_calls == .bounds.calls] | length > 3 and all'
  matches_schema
}

test_every_report_says_how_far_z3_got() {
  local file
  run 0 check "$examples/allocator.own" --calls 2 --html r.html --sarif r.sarif --junit r.xml
  for file in out r.html r.sarif r.xml; do says "$file" 'Z3 proved this too, up to 2 calls.'; done
  run 0 check "$examples/allocator.own" --calls 2 --engine formula
  says out 'Z3 proved this.'
  run 0 check "$examples/allocator.own" --calls 2 --engine search
  lacks out 'Z3'
}

test_a_merged_pass_is_confirmed_as_far_as_all_its_shards() {
  local number
  for number in 1 2; do
    run 0 check "$examples/allocator.own" --calls 3 --engine both --shard "$number/2" --json
    mv out "$number.json"
  done
  run 0 merge 1.json 2.json --json
  holds '.checks[0].confirmed_calls == 3'
  jq '.checks[0].confirmed_calls = 2' 2.json >fewer.json
  run 0 merge 1.json fewer.json
  says out 'Z3 proved this too, up to 2 calls; '
  jq 'del(.checks[0].confirmed_calls) | .checks[0].detail = "INTERNAL ERROR: a test."' 2.json >none.json
  run 0 merge 1.json none.json --json
  holds '.checks[0] | .confirmed_calls == null and (.detail | contains("INTERNAL ERROR"))'
}

test_the_formula_engine_finds_one_counterexample_with_any_jobs() {
  local jobs found=()
  for jobs in 1 2 5; do
    run 1 check "$examples/tutorial/2_cas.own" "$examples/stack_broken.own" --engine formula \
      --jobs "$jobs" --json
    found+=("$(jq --compact-output '[.checks[] | del(.seconds, .statistics, .obligations)]' out)")
  done
  [[ ${found[0]} == "${found[1]}" && ${found[0]} == "${found[2]}" ]] || fail "the results differ"
}

run_tests

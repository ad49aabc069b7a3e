#!/usr/bin/env bash
# Hangs and leaks from outside: asking for a property, what results say of it, and replay.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

accounts=$examples/progress/accounts.own
inputs=$root/tests/progress/inputs

test_the_option_adds_to_every_check() {
  run 1 check "$examples/treiber.own" --only treiber --json --require leak_free --require terminates
  holds '.checks[0] | .properties == ["terminates", "leak_free"] and .kind == "leak"'
  matches_schema
  run 0 check "$examples/stack.own" --only container_precise --json --require terminates
  holds '.checks[0].properties == []'
  refuses 'one of terminates, lock_free, leak_free' check "$accounts" --require fast
}

test_a_wrong_property_is_refused_with_its_place() {
  local model='contract C { void f(); }\nlibrary L { void f() {} }\n'
  printf '%bcheck c: L safe under C and lockfree;\n' "$model" >m.own
  refuses "m.own:3:29: error: unknown property 'lockfree'" check m.own
  printf '%bcheck c: L safe under C and lock_free calls 2 and lock_free;\n' "$model" >m.own
  refuses "'lock_free' is given twice" check m.own
  printf '%bcheck c: C precise and terminates;\n' "$model" >m.own
  refuses 'this check is about contracts' check m.own
}

test_a_hang_is_explained_in_every_format() {
  run 1 check "$accounts" --only crossed --json --sarif r.sarif --junit r.xml --html r.html
  holds '.checks[0].counterexample.trace | .cycle_start == (.steps | length) - 2'
  matches_schema
  for file in out r.sarif r.xml r.html; do
    says "$file" 'Thread 1 waits at lock(second) (line 10): b is 1, as thread 2 at line 9 left it.'
    says "$file" 'from this step on, all repeats for ever'
  done
}

test_a_leak_is_explained_in_every_format() {
  run 1 check "$inputs/first_block_lost.own" --only leaks --json --sarif r.sarif --junit r.xml --html r.html
  holds '.checks[0].counterexample.trace | .steps[.fault.step].text == "write rear = NULL"'
  for file in out r.sarif r.xml r.html; do
    says "$file" 'at line 25, and is still owned'
    says "$file" 'after this, nothing points to'
  done
}

test_a_check_that_does_not_ask_keeps_its_verdict_and_warns() {
  run 0 check "$inputs/waiting.own" --only not_asked --json
  holds '.checks[0].warnings[0] | startswith("There is a deadlock")'
  run 0 check "$inputs/waiting.own" --only loses_safely
  says out 'There is a deadlock'
  sed 's/ and terminates//' "$inputs/waiting.own" >quiet.own
  run 0 check quiet.own --only blocking --only ordered --only polite
  lacks out 'deadlock'
}

test_the_formula_engine_leaves_properties_to_the_search() {
  run 0 check "$accounts" --only ordered --engine formula --calls 2
  says out 'The formula engine cannot decide terminates'
  run 1 check "$accounts" --only crossed --engine formula --calls 2
  run 0 check "$inputs/sleepers.own" --only at_most_one --engine both
  says out 'the search alone decided this'
}

test_a_cut_loop_leaves_progress_unknown() {
  run 3 check "$inputs/loops.own" --only long_loop --json
  holds '.checks[0] | .reason == "loop-cut" and (.detail | contains("loops.own:13"))'
  matches_schema
}

test_counterexamples_are_saved_and_replayed() {
  sed 's/ and terminates//' "$accounts" >m.own
  run 1 check m.own --only crossed --only polite --require terminates --save saved.json
  run 1 replay saved.json --json
  holds '[.checks[] | .kind, .detail] | unique == ["The saved execution still fails.", "hang"]'
  jq 'del(.counterexamples[].execution.moves[-1])' saved.json >short.json
  run 1 replay short.json
  says out 'its cycle is not fair to thread 2'
  says out 'its cycle does not end where it began'
  sed --in-place 's/move(&b, &a/move(\&a, \&b/' m.own
  run 0 replay saved.json

  cp "$inputs/leaks.own" m.own
  run 1 check m.own --only ring --save saved.json
  run 1 replay saved.json
  says out 'The saved execution still fails.'
}

test_shards_must_ask_for_the_same() {
  run 1 check "$accounts" --only forgets --json --shard 1/2 && mv out 1.json
  run 1 check "$accounts" --only forgets --json --shard 2/2 && mv out 2.json
  run 1 merge 1.json 2.json
  says out 'from this step on, all repeats for ever'
  run 1 check "$accounts" --only forgets --json --shard 2/2 --require leak_free && mv out 2.json
  refuses 'different properties' merge 1.json 2.json
}

run_tests

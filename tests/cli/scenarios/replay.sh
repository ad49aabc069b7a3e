#!/usr/bin/env bash
# Saved counterexamples, before and after their model is edited.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

save_counter() {
  cp "$models/counter.own" .
  run 1 check counter.own --save saved.json
}

test_every_kind_of_counterexample_replays() {
  run 1 check "$examples"/{frame,clients,permissions,stack_broken}.own "$models/abstraction.own" \
    --save saved.json --json
  local kinds
  kinds=$(jq --compact-output '[.checks[] | select(.kind) | .name, .kind]' out)
  run 1 replay saved.json --json
  holds "[.checks[] | .name, .kind] == $kinds"
  holds 'all(.checks[] | select(.counterexample.trace); .detail | test("still fails"))'
}

test_it_survives_new_and_larger_globals() {
  save_counter
  sed -i 's/^contract/memory int region[4]; library Other { int count; }\n&/; s/int count;$/int pad[300]; &/' counter.own
  run 1 replay saved.json
  says out 'execution still fails.'
}

test_a_fix_with_the_same_steps() {
  save_counter
  sed 's/return seen;/return 7;/' counter.own >fixed.own
  run 0 replay saved.json fixed.own
  says out 'no longer fails. No other of its size fails'
}

test_a_fix_that_rules_the_schedule_out() {
  save_counter
  sed -i 's/int seen = count;/lock(guard); &/; s/return seen;/unlock(guard); &/; s/^  int count;/& Lock guard;/' counter.own
  run 0 replay saved.json
  says out 'no longer applies at move'
  says out 'up to 2 threads and 2 calls'
}

test_an_edit_that_only_puts_the_moves_out_of_step() {
  save_counter
  sed -i 's/int seen = count;/int idle = count + count + count; &/' counter.own
  run 1 replay saved.json
  says out 'But another one fails.'
}

test_a_check_that_changed_or_went() {
  save_counter
  sed -i 's/refines atomic Racy/safe/' counter.own
  run 0 replay saved.json
  says out 'another claim'
  sed -i 's/check racy/check race/' counter.own
  refuses "no check named 'racy'; did you mean 'race'?" replay saved.json
}

test_version_1_stays_readable() {
  run 1 replay "$fixtures/counterexample-v1.json" "$models/counter.own" --json
  holds '.checks[0].kind == "not-linearizable"'
  says out 'execution still fails'
}

test_damaged_files_are_refused() {
  save_counter
  jq '.version = 3' saved.json >future.json
  jq 'del(.counterexamples[0].execution.moves[0].thread)' saved.json >partial.json
  head --bytes=100 saved.json >cut.json
  head --bytes=100000 /dev/zero | tr '\0' '[' >deep.json
  refuses 'has version 3' replay future.json
  refuses "'counterexamples.execution.moves.thread' is missing" replay partial.json
  refuses 'bad JSON' replay cut.json
  refuses 'nests too deeply' replay deep.json
  jq '.counterexamples[0].execution.moves[0].thread = -5' saved.json >odd.json
  run 1 replay odd.json
  says out 'no longer applies at move 1'
}

test_a_pass_keeps_the_saved_file() {
  save_counter
  cp saved.json before.json
  run 0 check counter.own --threads 1 --save saved.json
  cmp saved.json before.json || fail "the file was replaced"
}

test_the_file_that_is_replayed_is_never_an_output() {
  save_counter
  refuses 'would overwrite saved.json' replay saved.json --junit saved.json
}

test_a_saved_history_reads_back() {
  # This one holds the address of a global.
  run 1 check "$examples/allocator_broken.own" --only contents_count --save-history bad.hist
  run 0 history balanced bad.hist
  local model=(--model "$examples/allocator_broken.own" --contract Blocks)
  run 0 history check bad.hist "${model[@]}" --library ListAllocator
  run 1 history check bad.hist "${model[@]}" --library UntouchedBlocks
}

run_tests

#!/usr/bin/env bash
# Weak memory from outside: choosing a model, what results say of it, and `handoff orders`.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

mailbox=$examples/weak/mailbox.own
weak=$models/weak.own

test_the_option_replaces_the_model_of_every_check() {
  run 1 check "$mailbox" --json --calls 3
  holds '[.checks[].memory_model] == ["c11", "c11", "tso"]'
  holds '.checks[0].assumptions[0] | contains("excludes load buffering")'
  matches_schema
  run 0 check "$mailbox" --only relaxed --memory-model sc
  says out 'To check the weaker orders'
  run 1 check "$mailbox" --only on_x86 --memory-model c11
  says out 'Relaxed safe under Mail on c11'
  refuses 'one of sc, c11, tso' check "$mailbox" --memory-model arm
}

test_a_race_is_explained_in_every_format() {
  run 1 check "$mailbox" --only relaxed --json --sarif r.sarif --junit r.xml --html r.html
  holds '.checks[0] | .kind == "data-race" and .verdict_under_sc == "verified"'
  holds '[.checks[0].counterexample.trace.edges[].kind] | contains(["race", "broken-link"])'
  for file in out r.sarif r.xml r.html; do
    says "$file" 'The read-modify-write at line 13 is relaxed; it must release.'
    says "$file" 'the chain breaks here'
    says "$file" 'It does not fail under sequential consistency.'
    says "$file" 'excludes load buffering'
  done
  jq --exit-status '[.runs[0].results[0].relatedLocations[].physicalLocation.region.startLine] |
    contains([11, 13])' r.sarif >/dev/null || fail "SARIF does not point to the chain"
}

test_stale_reads_and_precedence_are_shown() {
  run 1 check "$weak" --only buffered
  says out 'stale: sees the first'
  run 1 check "$weak" --only forgetful --json
  holds '.checks[0].verdict_under_sc == "violated"'
  holds '.checks[0].counterexample.trace | .history.precedence[2] == [1]'
  matches_schema
}

test_a_violation_in_volatile_code_points_to_tso() {
  printf 'static long data;\nstatic volatile int ready;\nvoid put(void) { data = 1; ready = 1; }
long get(void) { return ready ? data : 1; }\n' >flag.c
  printf 'library Flag from "flag.c";\nclient Two { thread { put(); } thread { assert(get() == 1); } }
check flag: Two safe with Flag on c11;\n' >flag.own
  run 1 check flag.own
  says out 'If it is written for x86'
  says out 'The store at flag.c:3 is volatile or assembly'
  run 0 check flag.own --memory-model tso
  run 1 orders flag.own
  says out 'no memory order that could be changed'
}

test_the_theorems_are_not_relied_on() {
  run 1 check "$weak" --only via
  says out 'The Abstraction Theorem assumes sequential consistency'
  run 0 check "$weak" --only via --memory-model sc
  run 1 check "$weak" --only framed
  says out 'The frame rule assumes sequential consistency'
  says out data-race
  run 0 check "$weak" --only framed --memory-model sc
}

test_a_saved_counterexample_keeps_its_model() {
  cp "$examples"/weak/mailbox.* .
  run 1 check mailbox.own --only on_x86 --memory-model c11 --save race.json
  jq --exit-status '.version == 2' race.json >/dev/null || fail "an old program would misread it"
  run 1 replay race.json
  says out 'still fails'
  says out data-race
  sed --in-place s/memory_order_relaxed/memory_order_release/ mailbox.own
  run 0 replay race.json
  says out 'on c11'

  cp "$weak" .
  run 1 check weak.own --only buffered --save stale.json
  run 1 replay stale.json
  says out 'still fails'
  sed --in-place 's/memory_order_\(release\|acquire\)/memory_order_seq_cst/' weak.own
  run 0 replay stale.json
  says out "breaks the memory model's axiom of seq_cst"
}

test_shards_merge_only_under_one_model() {
  local part
  for part in 1 2; do
    "$handoff" check "$weak" --only buffered --json --shard $part/2 >$part.json
  done
  run 1 merge 1.json 2.json --json
  holds '.checks[0] | .memory_model == "c11" and (.counterexample.trace.edges | length > 0)'
  "$handoff" check "$weak" --only buffered --json --shard 2/2 --memory-model tso >tso.json
  refuses 'under different memory models' merge 1.json tso.json
}

test_sample_histories_replay() {
  run 0 histories "$mailbox" --only mailbox --count 3 --json
  holds '.samples[0].traces | length == 3'
  matches_schema
}

changes='.checks[0].orders.changes | map([.place.line, .operation, .from, .to])'

test_orders_proposes_the_least_strengthening() {
  cp "$examples"/weak/mailbox.* .
  run 1 orders mailbox.own --only relaxed --json
  holds "$changes == [[13, \"compare-and-swap\", \"relaxed\", \"release\"]]"
  matches_schema
  cmp mailbox.c "$examples/weak/mailbox.c" || fail "it edited a file"
  run 1 orders "$weak" --only buffered --json
  holds "$changes | length == 4 and all(.[3] == \"seq_cst\")"
  run 1 orders "$weak" --only buffered --json --memory-model tso
  holds "$changes | length == 2 and all(.[1] == \"store\")"
}

test_orders_strengthens_success_along_with_failure() {
  run 1 orders "$weak" --only failure --json
  holds '.checks[0].orders.changes | map([.to, .failure_to]) == [["acquire", "acquire"]]'
}

test_orders_lists_what_could_be_weaker() {
  run 0 orders "$mailbox" --only mailbox --calls 3
  says out 'mailbox.c:16: read-modify-write, from seq_cst to acquire'
  run 0 orders "$weak" --only redundant --json
  holds '.checks[0].orders | [.changes[], .alternatives[]] | map(.operation) | sort == ["fence", "store"]'
  holds '.checks[0].orders.changes | length == 1'
}

test_orders_says_when_none_helps() {
  run 1 orders "$weak" --only forgetful
  says out 'No stronger memory orders mend it'
  refuses 'mean nothing under sc' orders "$weak" --memory-model sc
}

run_tests

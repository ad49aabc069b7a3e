#!/usr/bin/env bash
# What each claim reports beyond its verdict.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

# has_its_verdicts MODEL [ENGINE]
has_its_verdicts() { expect_status 0 "$(dirname "$handoff")/expect" "$models/$1" "${@:2}"; }

test_verdicts_of_abstraction_layers_and_frames() {
  has_its_verdicts abstraction.own
}

test_the_theorems_are_not_trusted_where_allocation_shows() {
  has_its_verdicts allocation.own
  run 1 check "$models/allocation.own" --json
  holds 'all(.checks[].obligations[:-1][]; .verdict == "verified")'
  holds '[.checks[].obligations | length] == [6, 5, 6, 10]'
}

test_the_types_of_a_c_library_limit_its_callers() {
  has_its_verdicts narrow.own
  has_its_verdicts narrow.own formula
}

test_imported_c_keeps_each_access_as_a_step() {
  has_its_verdicts races.own
  has_its_verdicts races.own formula
}

test_a_precondition_that_binds_a_name_in_two_ways() {
  local engine
  for engine in search formula; do
    has_its_verdicts binding.own "$engine"
    run 1 check "$models/binding.own" --engine "$engine" --save saved.json
    run 1 replay saved.json --json
    holds 'all(.checks[]; .detail | test("still fails"))'
  done
}

test_more_threads_than_have_thread_local_variables() {
  echo 'static _Thread_local long mine; long next(void) { return ++mine; }' >local.c
  echo 'contract Next { int next(); } library Local from "local.c"; check it: Local safe under Next;' >local.own
  run 0 check local.own --threads 32 --calls 1
  run 3 check local.own --threads 33 --calls 1 --json
  holds '.checks[0].reason == "limit"'
}

test_the_library_is_checked_at_the_bounds_of_its_client() {
  run 1 check "$models/abstraction.own" --json --only branches --only until --only crowd
  holds '[.checks[] | [.obligations[4].bounds | .threads, .calls]] == [[1, 2], [1, 4], [3, 3]]'
  holds '.checks[1].loops_cut == false'
  holds '.checks[2].detail | test("hypothesis fails.*also fails with ThreeAreWrong")'
}

test_a_client_is_run_with_the_library_before_it_is_blamed() {
  run 0 check "$examples/clients.own" --only only_abstract_fails
  says out 'FAILS ExpectsRoom with AtomicStack is safe'
  says out 'holds ExpectsRoom with ArrayStack is safe'
  run 1 check "$examples/clients.own" --only both_fail --json
  holds '.checks[0].counterexample.component == "ExpectsFifo with ArrayStack"'
  run 1 check "$examples/clients.own" --only not_well_behaved
  says out 'With ArrayStack itself the claim does hold'
}

test_the_frame_rule_lists_its_conditions_in_order() {
  run 1 check "$examples/frame.own" --only condition_four --only wrong_direction --json
  holds '[.checks[1].obligations[].title | scan("^condition (.)")[]] | join("") == "1222234"'
  holds '[.checks[1].obligations[].verdict] | .[-1] == "violated" and (.[:-1] | unique == ["verified"])'
  holds '[.checks[0].obligations[2:][].verdict] | .[0] == "violated" and (.[1:] | unique == [null])'
  holds 'all(.checks[]; .detail | test("does not mean that the libraries differ"))'
}

test_a_vacuous_pass_is_unknown() {
  run 3 check "$models/honesty.own" --json \
    --only nothing_returns --only nothing_called --only never_starts --only blocked_client
  holds '[.checks[].reason] == ["vacuity", "vacuity", "vacuity", "vacuity"]'
  run 3 check "$examples/allocator.own" --calls 0
}

test_a_pass_states_what_it_leaves_out() {
  run 0 check "$models/honesty.own" --only never_returns --only never_called
  says out 'up to 2 threads and 4 calls. No loop was cut.'
  says out 'sequential consistency'
  says out 'warning: other never returns'
  says out 'warning: other can never be called'
  run 0 check "$models/honesty.own" --only cut_loop --json
  holds '.checks[0] | .loops_cut and (.cut_loops[0].source | test("while"))'
  run 0 check "$models/honesty.own" --only lists
  says out 'predicates nest at most 2 deep'
  says out 'stale_reads'
}

test_budget_deepens_to_a_fault_beyond_the_bounds() {
  run 0 check "$models/honesty.own" --only sixth_call
  run 1 check "$models/honesty.own" --only sixth_call --budget 100s --json
  holds '.checks[0].bounds | .calls == 6 and .threads == 3'
}

test_budget_reports_the_last_bounds_that_passed() {
  run 0 check "$models/hard.own" --only hard --calls 1 --threads 1 --budget 6s --engine search --json
  holds '.checks[0] | .bounds.calls == 2 and .bounds.threads == 1'
}

run_tests

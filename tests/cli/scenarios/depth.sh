#!/usr/bin/env bash
# What a result says when a bound no longer matters, and when a check is too large.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

depth=$models/depth.own

test_a_fixpoint_holds_for_any_number_of_calls() {
  run 0 check "$depth" --only finite --only counts --engine search --json
  holds '[.checks[].any_number_of_calls] == [true, null]'
  holds '[.checks[].any_number_of_threads] == [null, null]'
  matches_schema
  run 0 check "$depth" --only finite --engine search
  says out 'holds for any number of calls'
  run 0 check "$depth" --only finite --engine search --calls 1
  lacks out 'any number'
  run 0 check "$depth" --only grows --engine search --json
  holds '.checks[0] | .loops_cut and (.any_number_of_calls | not)'
}

test_a_modular_proof_holds_for_any_number_of_threads() {
  run 0 check "$examples/treiber.own" --only treiber --engine search --threads 8 --calls 10 --json
  holds '.checks[0] | .any_number_of_threads and (.any_number_of_calls | not)'
}

test_via_needs_no_count_of_the_calls_of_a_finite_library() {
  run 0 check "$depth" --only loops --engine search --json
  holds '.checks[0] | .loops_cut == false and (.obligations[-1].title | endswith("any number of calls"))'
}

test_movers_cut_no_loop_that_comes_back_to_a_state() {
  run 1 check "$depth" --only dial --engine search
}

test_lazy_reads_cut_no_loop_that_comes_back_to_a_state() {
  run 0 check "$depth" --only scans --engine search --json
  holds '.checks[0].loops_cut == false'
}

test_a_time_out_names_its_cause() {
  run 3 check "$depth" --only buckets --engine search --timeout 3
  says out 'A remainder or quotient at'
  says out 'depth.own:21'
  run 3 check "$depth" --only mine --engine search --timeout 2
  says out 'depth.own:22 depends on'
}

run_tests

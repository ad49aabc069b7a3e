#!/usr/bin/env bash
# solver.sh HANDOFF FAULTY_Z3: whichever query Z3 fails at, and however, no fault is lost.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

faulty_z3=$(readlink -f "$2")
questions=$root/tests/solver/smt/inputs/questions.own

# with_fault FAULT QUERY ARGUMENT... checks questions.own into the files `out` and `err`.
with_fault() {
  timeout --signal=KILL 120 env FAULT="$1" FAULTY_QUERY="$2" LD_PRELOAD="$faulty_z3" \
    ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0:detect_leaks=0" \
    "$handoff" check "$questions" --json --jobs 1 "${@:3}" >out 2>err
}

# at_each_query FAULT CHECK ENGINE STATUS: the check keeps its exit status or ends as unknown.
at_each_query() {
  local query queries status ended_unknown=false
  run "$4" check "$questions" --json --jobs 1 --only "$2" --engine "$3"
  queries=$(jq '.checks[0].statistics.solver_queries' out)
  for ((query = 1; query <= queries; query++)); do
    status=0
    with_fault "$1" "$query" --only "$2" --engine "$3" || status=$?
    ((status == 3 || status == $4)) || fail "$* at query $query: exit status $status"
    ((status != 3)) || { holds '.checks[0].detail | length > 0' && ended_unknown=true; }
  done
  $ended_unknown || fail "$*: no fault showed"
}

in_each_engine() {
  local engine
  for engine in search formula; do
    at_each_query "$1" wrong "$engine" 1
    at_each_query "$1" right "$engine" 0
  done
}

test_an_answer_of_unknown() { in_each_engine unknown; }
test_an_error_code_beside_an_answer() { in_each_engine error; }
test_an_exception() { in_each_engine throw; }
test_exhausted_memory() { in_each_engine memory; }

test_a_query_that_ignores_its_interrupt() {
  local engine status
  for engine in search formula; do
    status=0
    with_fault hang 1 --only right --engine "$engine" --timeout 500ms --junit junit.xml || status=$?
    ((status == 3)) || fail "exit status $status"
    holds '.checks[0].reason == "time"'
    xmllint --noout junit.xml || fail "the file is not whole"
  done
}

test_a_confirmation_that_fails_or_hangs_leaves_the_pass() {
  local fault searching
  run 0 check "$questions" --json --jobs 1 --only right --engine search
  searching=$(jq '.checks[0].statistics.solver_queries' out)
  for fault in unknown memory hang; do
    with_fault "$fault" $((searching + 1)) --only right --timeout 3 || fail "$fault: exit status $?"
    holds '.checks[0] | .verdict == "verified" and (.confirmed_calls // 0) < .bounds.calls'
  done
}

run_tests

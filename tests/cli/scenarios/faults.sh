#!/usr/bin/env bash
# Limits, signals and failing output never give "verified", a hang or half a file.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

test_a_time_out_spares_the_other_checks_and_keeps_the_bounds_finished() {
  local engine
  for engine in auto formula; do
    run 3 check "$models/hard.own" --timeout 3 --jobs 1 --engine "$engine" --json
    holds '[.checks[] | .reason // .verdict] == ["verified", "time", "verified"]'
    holds '.checks[1] | (.finished_bounds.calls | . == 1 or . == 2) and .loops_cut'
  done
}

test_signals_print_what_is_established() {
  local signal process line status
  mkfifo pipe
  for signal in INT TERM; do
    "$handoff" check "$models/hard.own" --jobs 1 --timeout 100 --junit junit.xml >pipe &
    process=$!
    { read -r line && kill "-$signal" "$process" && echo "$line" && cat; } <pipe >out
    status=0
    wait "$process" || status=$?
    ((status == 3)) || fail "exit status $status after SIG$signal"
    says out 'verified before:'
    says out 'interrupted:'
    xmllint --noout junit.xml || fail "the file is not whole"
  done
}

# Writes a Clang that never ends, and that leaves its process id in the pipe `started`.
stall_clang() {
  mkfifo started
  printf '#!/bin/sh\necho $$ >started\nexec sleep 1000\n' >clang
  chmod +x clang
  mkdir scratch
  export HANDOFF_CLANG=$PWD/clang TMPDIR=$PWD/scratch
}

test_a_time_out_covers_clang() {
  stall_clang
  run 3 check "$models/narrow.own" --timeout 200ms --json
  says err 'time limit was reached while the input was being read'
  holds '.checks == []'
  rmdir scratch || fail "a temporary file was left"
}

test_a_signal_ends_clang() {
  local process compiler status=0
  stall_clang
  "$handoff" check "$models/narrow.own" >out 2>err &
  process=$!
  compiler=$(<started)
  kill -TERM "$process"
  wait "$process" || status=$?
  ((status == 3)) || fail "exit status $status"
  says err 'interrupted'
  [[ ! -e /proc/$compiler ]] || fail "Clang still runs"
  rmdir scratch || fail "a temporary file was left"
}

test_a_time_out_covers_input_that_never_comes() {
  mkfifo silent
  run 3 check silent --timeout 100ms
  says err 'while the input was being read'
  run 3 history balanced silent --timeout 100ms
  says err 'while the input was being read'
}

test_the_memory_limit() {
  run 3 check "$models/hard.own" --only hard --memory 1M --json
  holds '.checks[0].reason == "memory"'
}

test_memory_that_the_system_refuses() {
  local kilobytes engine status
  # A sanitizer cannot start within such limits.
  ! ldd "$handoff" | grep --quiet 'lib[at]san' || return 0
  for kilobytes in 70000 100000 140000 200000; do
    for engine in search formula; do
      status=0
      (ulimit -v "$kilobytes" && exec "$handoff" check "$examples/queues.own" --only herlihy_wing \
        --threads 12 --calls 12 --engine "$engine" --timeout 1) >out 2>err || status=$?
      ((status == 3)) || fail "exit status $status with $engine in $kilobytes KB"
      lacks out verified
    done
  done
}

test_an_unwritable_output_is_refused_before_the_check() {
  mkdir folder
  cp "$models/hard.own" .
  refuses 'cannot write missing/saved.json' check hard.own --save missing/saved.json
  refuses 'cannot write folder' check hard.own --save folder
  refuses 'cannot create hard.own/smt' check hard.own --dump-smt hard.own/smt
  refuses 'would overwrite hard.own' check hard.own --save ./hard.own
  refuses 'would overwrite same' check hard.own --save same --save-history same
}

test_a_full_disk() {
  local status=0
  "$handoff" check "$examples/allocator.own" >/dev/full 2>err || status=$?
  ((status == 2)) || fail "exit status $status"
  says err 'No space left on device'
  run 2 check "$models/counter.own" --save /dev/full
  says out 'not-linearizable'
}

test_a_write_that_fails_halfway_keeps_the_old_file() {
  echo old >saved.json
  (ulimit -f 1 && "$handoff" check "$examples/stack_broken.own" --save saved.json 2>err >/dev/null)
  says err 'cannot write saved.json'
  [[ $(<saved.json) == old ]] || fail "the file was damaged"
  [[ $(ls --almost-all) == $'err\nsaved.json' ]] || fail "a temporary file was left"
}

test_a_query_that_cannot_be_dumped_whole_is_not_left_behind() {
  local file
  (ulimit -f 1 && exec "$handoff" check "$examples/stack.own" --only with_ownership --engine formula \
    --dump-smt queries) 2>&1 | cat >out
  ((PIPESTATUS[0] == 3)) || fail "exit status ${PIPESTATUS[0]}"
  says out 'File too large'
  while IFS= read -r file; do says "$file" '(check-sat)'; done < <(find queries -type f)
}

test_a_closed_pipe_ends_the_run() {
  local status=0 closed
  exec {closed}> >(:)
  wait $!
  timeout --signal=KILL 100 "$handoff" check "$models/hard.own" 1>&"$closed" 2>err || status=$?
  ((status == 2)) || fail "exit status $status"
  says err 'Broken pipe'
}

test_a_link_and_the_permissions_of_an_output_are_kept() {
  touch target.json
  chmod 600 target.json
  ln --symbolic target.json '100%.json'
  run 1 check "$models/counter.own" --save '100%.json'
  [[ -L 100%.json && -s target.json && $(stat --format=%a target.json) == 600 ]] || fail "replaced"
}

run_tests

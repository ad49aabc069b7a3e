#!/usr/bin/env bash
# The terminal report, the JSON and sample histories.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

test_json_matches_its_schema() {
  printf '1 call m() [10: 0]\n2 call m() [10: 0]\n' >twice.hist
  run 1 check "$examples"/{frame,clients,stack_broken}.own "$models/honesty.own" --json
  matches_schema
  run 0 check "$examples/allocator.own" --shard 1/2 --json
  matches_schema
  run 1 history balanced twice.hist --json
  matches_schema
  run 0 histories "$examples/allocator.own" --json
  matches_schema
}

test_a_refused_history_is_explained() {
  run 1 check "$models/counter.own"
  grep --quiet '^  line  thread 1  *thread 2$' out || fail "no column for each thread"
  says out 'read count = 0'
  says out 'No run of atomic Racy lets next return 0 here'
  says out 'It could have returned 1.'
  says out 'counter.own:9 return seen;'
}

test_reports_fit_80_columns() {
  cp "$examples"/*.own "$models/abstraction.own" .
  run 1 check {allocator,stack}_broken.own frame.own clients.own abstraction.own --unfold --stats
  ! grep '^.\{81\}' out || fail "too wide"
}

test_uninterrupted_calls_are_folded() {
  run 1 check "$examples/allocator_broken.own" --only contents_count
  says out 'steps'
  lacks out 'write block->prev'
  run 1 check "$examples/allocator_broken.own" --only contents_count --unfold
  says out 'write block->prev'
}

test_writes_that_interrupt_another_call_are_not_folded() {
  run 1 check "$examples/stack_broken.own" --only late_read_safety
  [[ $(grep --count 'write stack' out) == 1 ]] || fail "just the second push should show its write"
}

test_constants_in_a_trace_are_named() {
  run 1 check "$examples/stack_broken.own" --only converse
  says out 'where FULL = -1 '
}

# on_terminal VARIABLE=VALUE ARGUMENT... keeps what the terminal shows in `out`.
on_terminal() {
  env TERM=xterm SHELL="$BASH" "$1" \
    script --quiet --command "$(printf '%q ' "$handoff" "${@:2}")" /dev/null </dev/null >out
}

test_colour_is_for_terminals_that_want_it() {
  local red=$'\e[1;31mviolated'
  on_terminal NO_COLOR= check "$models/counter.own"
  says out "$red"
  on_terminal NO_COLOR=1 check "$models/counter.own"
  says out violated && lacks out "$red"
  run 1 check "$models/counter.own"
  lacks out $'\e'
  run 1 check "$models/counter.own" --color always
  says out "$red"
}

test_progress_is_for_terminals() {
  on_terminal NO_COLOR=1 check "$models/hard.own" --only hard --timeout 2
  says out '[1/1] hard: passed 1 thread, '
}

test_source_text_cannot_command_the_terminal() {
  sed $'s|return seen;|& // \e[2J "\\\\|' "$models/counter.own" >$'caf\xe9.own'
  run 1 check $'caf\xe9.own'
  says out '// ?[2J'
  run 1 check $'caf\xe9.own' --json
  holds '.checks[0].place.file == "caf\ufffd.own"'
}

test_statistics() {
  run 0 check "$examples/allocator.own" --stats --engine search
  says out 'solver queries:'
  says out 'decided by search'
}

test_sample_histories() {
  run 0 histories "$examples/allocator.own" --count 3
  says out 'ListAllocator under Blocks: history 3 of 3'
  says out 'passes in'
  run 3 histories "$models/honesty.own" --only nothing_called
  says out 'no history was found'
  refuses 'about a library' histories "$examples/frame.own" --only maybe
}

run_tests

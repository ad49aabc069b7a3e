#!/usr/bin/env bash
# Jepsen's logs, long logs, and the sharing of a time-out among files.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

# ops 'PROCESS TYPE F VALUE'...: a text log without a logger's prefix.
ops() { printf '%s\n' "$@"; }

test_each_format_gives_the_same_finding() {
  local edn=$examples/logs/register.edn file
  sed -E 's/.*:process ([^,]*), :type (.*), :f (.*), :value ([^,}]*)(, :error ([^}]*))?}/\1\t\2\t\3\t\4\t\6/' \
    "$edn" >history.txt
  sed 's/^/INFO  jepsen.util - /' history.txt >old.log
  { echo '2024-01-01 10:00:00,000{GMT}	INFO	[main] jepsen.core: Running test' &&
    sed 's/^/2024-01-01 10:00:01,000{GMT}\tINFO\t[jepsen worker 3] jepsen.print: /' history.txt &&
    echo ' {:process 2, :type :ok, :f :read, :value 3}'; } >jepsen.log
  { echo '; a comment' && echo '[' && cat "$edn" && echo ']'; } >vector.edn
  sed 's/^{/#jepsen.history.Op{:index 1, :time 12N, :nodes #{"n1"}, #_ :x :rate 1.5e3,\n /' "$edn" >tagged.edn
  sed 's/$/\r/' "$edn" | iconv --to-code UTF-16 >windows.edn
  for file in "$edn" history.txt old.log jepsen.log vector.edn tagged.edn windows.edn; do
    run 1 history check "$file" --like register
    says out '0 ret read(nil)'
    says out '0 ret cas(true)'
    says out "can produce the first 6 actions, but not \`2 ret read(3)\`"
    says out "It allows \`2 ret read(4)\` there."
  done
  run 1 history check "$edn" --like register --json
  holds '.checks[0].history.faulty_lines == [11]'
  matches_schema
}

test_a_failure_has_no_effect_and_an_info_may() {
  ops '0 :invoke :write 1' '0 :info :write :timed-out' '1 :invoke :read nil' '1 :ok :read nil' \
    '1 :invoke :read nil' '1 :ok :read 1' >log
  run 0 history check log --like register
  sed -i 's/:info/:fail/' log
  run 1 history check log --like register
  ops '0 :invoke :write 1' '0 :fail :write 1' >log
  run 0 history check log --like register
  says out 'No operation in this log is :ok'
}

test_pairs_keywords_and_strings() {
  ops '0 :invoke :write [:x "a b"]' '0 :ok :write [:x "a b"]' '0 :invoke :cas [:x ["a\u0020b" :done]]' \
    '0 :ok :cas [:x ["a\u0020b" :done]]' '0 :invoke :read [7 nil]' '0 :ok :read [7 nil]' \
    '0 :invoke :read [:x nil]' '0 :ok :read [:x "a b"]' >log
  run 1 history check log --like registers
  says out 'the calls on key :x have this order'
  says out "It allows \`0 ret read(:done)\` there."
  lacks out 'read(7)'
  refuses 'log:1:18: error: write takes 1 argument, but this operation has 2' history check log --like register

  # A value that repeats the argument is the result, unless the method only answers yes or no.
  ops '0 :invoke :add 5' '0 :ok :add 5' '0 :invoke :contains? 6' '0 :ok :contains? false' >log
  run 0 history check log --like set
  ops '0 :invoke :write [5 5]' '0 :ok :write [5 5]' '0 :invoke :read 5' '0 :ok :read 5' >log
  run 0 history check log --like registers

  ops '0 :invoke :dequeue nil' '0 :ok :dequeue :empty' >log
  run 0 history check log --like queue
  sed -i 's/:empty/nil/' log
  refuses "add 'const NIL = EMPTY;'" history check log --like queue
  ops '0 :invoke :read nil' '0 :ok :read nil' '0 :invoke :write -1' '0 :ok :write -1' >log
  run 0 history check log --model "$examples/histories/register.own"
  says out 'both nil and -1'
}

test_appends() {
  run 0 history check "$examples/logs/key_value.edn" --like key_value
  sed 's/"ba"/"b"/' "$examples/logs/key_value.edn" >log
  run 1 history check log --like key_value
  says out 'and perhaps more'
  grep -Eq 'get\("(ab|ba)"\)' out || fail "the string that was built is not shown"
  # Two strings that the log does not have may or may not be equal.
  echo 'include <strings>; contract C { bool same(int a, int b); }
    library L uses Strings { bool same(int a, int b) { return concat(a, b) == concat(b, a); } }' >m.own
  ops '0 :invoke :same ["a" "b"]' '0 :ok :same true' >log
  run 3 history check log --model m.own
}

test_transactions_and_locks() {
  ops '0 :invoke :txn [[:write :x 1] [:write :y 1]]' '1 :invoke :txn [[:read :x nil] [:read :y nil]]' \
    '1 :ok :txn [[:read :x 1] [:read :y 1]]' '1 :invoke :txn [[:read :y nil]]' '1 :ok :txn [[:read :y 1]]' >log
  run 0 history check log --model "$examples/logs/transactions.own"
  sed -i '3s/:y 1/:y 0/' log
  run 1 history check log --model "$examples/logs/transactions.own"
  ops '0 :invoke :acquire nil' '0 :ok :acquire nil' '1 :invoke :acquire nil' '1 :ok :acquire nil' >log
  run 1 history check log --model "$examples/logs/mutex.own"
  ops '0 :invoke :read nil' '0 :ok :read nil' '0 :invoke :read nil' '0 :ok :read 0' >log
  run 0 history check log --model "$examples/logs/knossos_register.own" --library LenientRegister
}

test_a_bad_line_gets_its_place_and_cause() {
  local call='{:process 0, :type :invoke, :f :write, :value 1}'
  bad() { ops "${@:2}" >log && refuses "log:$1" history check log --like register; }
  bad "2:1: error: the '}' that ends this is missing" "$call" '{:process 0, :type :ok'
  bad "1:1: error: the ']' that ends this is missing" "[$call"
  bad '2:1: error: this operation has no :f' "$call" '{:process 0, :type :ok}'
  bad '2:20: error: the type must be' "$call" '{:process 0, :type :okay, :f :write}'
  bad '2:11: error: process 0 invokes an operation while its :write of line 1' "$call" "$call"
  bad '2:11: error: process 1 completes an operation that' "$call" '{:process 1, :type :ok, :f :write}'
  bad '2:28: error: the invocation on line 1 has :write here' "$call" '{:process 0, :type :ok, :f :read}'
  bad '2:43: error: the invocation has 1 here' "$call" '{:process 0, :type :ok, :f :write, :value 2}'
  bad '1:11: error: a process must be' "${call/0/:a}"
  bad "1:32: error: contract Register has no method 'put'; it has read, write, cas" "${call/write/put}"
  bad '1:47: error: a value must be a 64-bit integer' "${call/1/1.5}"
  bad '1:47: error: a value must be a 64-bit integer' "${call/1/99999999999999999999}"
  bad '1:47: error: this string has no end' "${call/1/\"a}"
  bad '1:147: error: values may nest at most' "${call/1/$(printf '[%.0s' {1..200})}"
  bad '2:12: error: expected a value, found the end of the line' '0 :invoke :read nil' '0 :ok :read'
  bad '2:15: error: expected the end of the line' '0 :invoke :read nil' '0 :ok :read 1 2'
  bad '2:13: error: expected the one result of read' '0 :invoke :read nil' '0 :ok :read [1 2]'
  bad '2:22: error: the type must be' 'INFO jepsen.util - 0 :invoke :read nil' 'INFO jepsen.util - 0 :k :read 1'
  refuses "only \`handoff history check\` reads" history balanced "$examples/logs/register.edn"
  refuses "unknown standard include 'registre'; did you mean 'register'" history check log --like registre
}

test_long_logs() {
  local kind
  for kind in queue stack set; do
    "$root/bench/histories/generate-log" "$kind" 20000 16 >right.hist
    "$root/bench/histories/generate-log" "$kind" 20000 16 faulty >wrong.hist
    run 1 history check right.hist wrong.hist --like "$kind" --json --html page.html --sarif log.sarif
    holds '[.checks[].verdict] == ["verified", "violated"]'
    holds '.checks[1].history.faulty_lines | length < 10 and max > 25000'
    matches_schema
  done
}

test_a_time_out_is_shared_and_an_unknown_says_how_far_it_got() {
  local thread
  # Every order of the pushes gives another state, and none explains the pop.
  {
    ops '1 call push(1)' '1 ret push()'
    for thread in {1..30}; do echo "$thread call push($thread)"; done
    for thread in {1..30}; do echo "$thread ret push()"; done
    ops '1 call pop()' '1 ret pop(99)'
  } >a.hist
  cp a.hist b.hist
  cp a.hist c.hist
  ops '1 call pop()' '1 ret pop(EMPTY)' >easy.hist
  run 3 history check a.hist b.hist easy.hist c.hist --like stack --timeout 3 --jobs 1 --json
  holds '[.checks[] | .reason // .verdict] == ["time", "time", "verified", "time"]'
  holds '[.checks[] | select(.reason) | .seconds] | max < 4 * min'
  holds '.checks[0].detail | contains("first 63 of the 64 actions, which are those before line 64")'

  echo 'include <stack>; library Steps extends AtomicStack { int n; void push(int v) { add_to_head(items, v); n = 0; } }' >m.own
  run 3 history check a.hist --model m.own --library Steps --contract Stack --timeout 1
  says out 'Steps can produce the first 63 of the 64 actions'
  says out '--atomic is much faster'
}

run_tests

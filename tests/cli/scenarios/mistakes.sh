#!/usr/bin/env bash
# What a beginner gets wrong, and output that could mislead.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

register=$examples/histories/register.own

test_a_forgotten_atomic() {
  cat >m.own <<'END'
contract C { int inc(); }
library Spec { int n; int inc() { n = n + 1; return n; } }
library Locked { int n; Lock l; int inc() { lock(l); int v = ++n; unlock(l); return v; } }
library Racy { int n; int inc() { int v = n + 1; n = v; return v; } }
check forgotten: Racy refines Spec under C;
check locked: Locked refines Locked under C;
check atomic_one: Locked refines atomic Spec under C;
END
  run 0 check m.own --json
  holds '[.checks[].warnings | length] == [1, 0, 0]'
  holds '.checks[0].warnings[0] | contains("refines atomic Spec")'

  printf '%s\n' '1 call inc()' '2 call inc()' '1 ret inc(1)' '2 ret inc(1)' >h.hist
  run 0 history check h.hist --model m.own --library Spec
  says out 'Spec is not linearizable itself'
  says out 'add --atomic'
  run 1 history check h.hist --model m.own --library Spec --atomic
  sed -i '$s/(1)/(2)/' h.hist
  run 0 history check h.hist --model m.own --library Locked
  lacks out warning
}

test_a_symbol_that_looks_like_a_value() {
  printf '%s\n' '1 call read()' '1 ret read(nil)' >h.hist
  run 1 history check h.hist --model "$register"
  says out "\`nil\` on line 2 is a symbol"
  says out "Did you mean the constant \`NIL\`?"
  says out "It allows \`1 ret read(NIL)\` there."
  sed -i 's/nil/value/' h.hist
  run 1 history check h.hist --model "$register"
  lacks out warning
}

test_a_list_of_allowed_results_says_if_it_is_cut_short() {
  local model
  # A lock takes the model to the symbolic checker.
  sed 's/void write(int v) { value = v; }/Lock l; void write(int v) { lock(l); value = v; unlock(l); }/' \
    "$register" >locked.own
  for model in "$register" locked.own; do
    printf '%s\n' '1 call write(1)' '2 call write(2)' '3 call write(3)' '6 call read()' '6 ret read(9)' >h.hist
    run 1 history check h.hist --model "$model"
    says out 'and perhaps more: this list is cut short'
    sed -i 1d h.hist
    run 1 history check h.hist --model "$model"
    lacks out 'perhaps more'
  done
}

test_a_missing_ampersand() {
  cat >m.own <<'END'
struct Node { Node *next; };
contract C { void m(); }
library Number { int x; void m() { cas(x, 0, 1); } }
library Pointer { Node *top; void m() { Node *n = new Node; atomic_exchange(top, n); } }
library Meant { int *p; void m() { fetch_add(p, 1); } }
check number: Number safe under C;
check pointer: Pointer safe under C;
check meant: Meant safe under C;
END
  run 1 check m.own --json
  holds '[.checks[].warnings | length] == [1, 1, 0]'
  holds '.checks[0].warnings[0] | startswith("At m.own:3,") and contains("&x")'
}

test_the_wrong_kind_of_file() {
  local history=$examples/histories/stale_read.hist
  refuses 'this is a history, not a model' check "$history"
  refuses 'this is a history, not a model' check "$examples/logs/register.edn"
  refuses 'this is a history, not a model' history check "$register" --model "$history"
  refuses 'this is a model, not a history' history balanced "$register"
  refuses 'this is C or C++, not a model' history check "$history" --model "$examples/c/pool.c"
  refuses 'this is JSON, not a model' check "$fixtures/shard-v1-1.json"
  gzip --no-name <"$history" >log.gz
  refuses 'if it is compressed' history balanced log.gz
}

test_fields_and_null_have_their_names() {
  cat >m.own <<'END'
struct Pair { Pair *other; int count; };
contract Typed { void put(Pair *p) requires &p->other |-> NULL &*& &p->count |-> 0; Pair *get(); }
contract Untyped { void put(void *p) requires p .. p + 1 |-> 0; }
library Spec { void put(Pair *p) {} Pair *get() { return NULL; } }
library Keeps { Pair *kept; void put(Pair *p) { kept = p; } Pair *get() { return kept; } }
library Casts { void put(void *p) { assert(((Pair *)p)->count != 0); } }
check typed: Keeps refines Spec under Typed;
check untyped: Casts safe under Untyped;
END
  run 1 check m.own --only untyped
  says out 'passes in #1.other = NULL, #1.count = 0'
  run 1 check m.own --only typed --shard 1/1 --json
  matches_schema
  mv out 1.json
  run 1 merge 1.json
  says out 'passes in #1.other = NULL, #1.count = 0'
  says out 'It could have returned NULL.'
}

test_a_number_keeps_its_base() {
  printf '%s\n' '1 call write(5000000000)' '1 ret write()' '1 call read()' '1 ret read(0x10)' >h.hist
  run 1 history check h.hist --model "$register"
  says out "not \`1 ret read(0x10)\` on line 4. It allows \`1 ret read(5000000000)\` there."
}

# on_terminal COLUMNS ARGUMENT... leaves in `out` a line for each that the program draws or redraws.
on_terminal() {
  TERM=xterm NO_COLOR=1 script --quiet --command "stty cols $1; $(printf '%q ' "$handoff" "${@:2}")" \
    /dev/null </dev/null | sed 's/\x1b\[K//g' | tr '\r' '\n' >out
}

test_output_fits_the_terminal() {
  local columns widest
  echo 'contract C { int inc(); }' >contract.own
  printf '%s\n' 'include "contract.own";' 'library Base { int n;' 'int inc() { return n++; } }' \
    >a_very_long_name_for_the_base_library.own
  printf '%s\n' 'include "a_very_long_name_for_the_base_library.own";' \
    'library L extends Base { init { n = 5; } }' 'check c: L refines atomic L under C;' >m.own
  run 1 check m.own
  says out 'a_very_long...ry.own:3'
  for columns in 40 60 140; do
    on_terminal "$columns" check m.own
    says out 'not-linearizable'
    widest=$(wc --max-line-length <out)
    ((widest <= columns && widest > columns * 2 / 3)) || fail "$widest columns on a terminal of $columns"
  done

  on_terminal 20 check "$models/hard.own" --only hard --timeout 1 --jobs 1
  grep -Eq '^[0-9]+ s \[1/1\]' out || fail "no progress line"
  (($(grep -E '^[0-9]+ s \[1/1\]' out | wc --max-line-length) < 20)) || fail "the progress line wraps"
}

run_tests

#!/usr/bin/env bash
# `check` and `init` on C and C++ files that have no model.
# shellcheck disable=SC2016  # The backquotes are the program's.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"
sources=$models/sources

# infers FILE TEXT...: the written model has each text.
infers() {
  local text
  run 0 init "$1" -o -
  for text in "${@:2}"; do says out "$text"; done
}

# checks STATUS FILE ARGUMENT...: at the default bounds, and without Z3's second proof.
checks() { run "$1" check "$2" --calls 4 --engine search "${@:3}"; }

test_contracts_of_the_examples() {
  local gives='ensures result == NULL ? emp : owns(result);'
  infers "$examples/c/treiber.c" 'void push(int value); int pop(); }' 'terminates on c11'
  infers "$examples/c/pool.c" 'initially owns(&arena);' '(block *b) requires owns(b);' "alloc() $gives"
  infers "$examples/c/ck_stack.c" 'requires owns(entry);' "pop() $gives" \
    'pop_all() ensures List_pop_all(result);' 'terminates on tso'
  infers "$examples/c/ck_ring.c" 'requires owns(m) ensures result ? emp : owns(m);' \
    'int count();' "dequeue() $gives"
  infers "$examples/c/ck_fifo_spsc.c" 'initially owns(&stub);' 'void *value) requires owns(entry);' \
    "recycle() $gives" 'void *dequeue(); }'
  infers "$examples/c/ck_fifo_mpmc.c" 'owns(&pool[0]) &*& owns(&pool[1].entry) &*& owns(&pool[2].entry);' \
    '&*& owns(&p->payload);' 'requires Lent(s);' 'emp : Lent(result);'
  infers "$examples/c/urcu_lfstack.c" 'requires owns(node);' "pop() $gives"
  infers "$examples/c/urcu_wfstack.c" 'requires &node->next |-> NULL;' "pop() $gives"
}

test_transfers_follow_the_code_and_not_the_names() {
  infers "$sources/misnamed.c" 'void inspect(node *n) requires owns(n);' \
    'peek() ensures result == NULL || result == -1 ? emp : owns(result);' 'node *pop();' \
    'int push(node *n) requires owns(n) ensures owns(n);' 'give(node *n) ensures result != 0 ? owns(n) : emp;'
  infers "$sources/node_queue.c" 'ensures result != 0 ? owns(job) : emp;' 'job *peek();' \
    'out |-> ?got &*& (result == 0 && got != NULL ? owns(got) : emp);'
  infers "$sources/untyped.c" 'requires block |-> _ &*& block + 8 |-> _;'
  checks 0 "$sources/misnamed.c"
  checks 0 "$sources/node_queue.c"
  checks 0 "$sources/untyped.c"
}

test_verdicts() {
  checks 0 "$examples/weak/mailbox.c"
  says out 'int put(message *m) requires owns(m) ensures result ? emp : owns(m);'
  checks 1 "$examples/weak/mailbox.c" --json -- -DPUT=memory_order_relaxed
  matches_schema
  holds '.checks[0] | .kind == "data-race" and .memory_model == "c11" and .inferred.advice == []'
  holds '.checks[0] | .properties == ["terminates"] and (.place.file | endswith("mailbox.c"))'
  checks 0 "$examples/weak/mailbox.c" --memory-model tso -- -DPUT=memory_order_relaxed
  checks 0 "$sources/blocking.c"
  says out 'start the counters in in, out near their limit'
  checks 1 "$sources/blocking.c" -- -DSILENT
  says out 'hang:'
  checks 0 "$sources/tasks.cc"
  says out 'void schedule(Task *task) requires owns(task);'
  checks 1 "$sources/tasks.cc" -- -DUNLOCKED
}

test_a_pass_is_deepened() {
  echo '#include <assert.h>
    static _Atomic int n; void tick(void) { assert(n++ < 4); }' >fifth.c
  run 0 check fifth.c --calls 4
  run 1 check fifth.c --json
  holds '.checks[0].bounds.calls == 5'
}

test_explanations() {
  checks 1 "$examples/c/ck_stack.c"
  says out '(stale_reads): add `--stale-reads`.'
  checks 0 "$examples/c/ck_stack.c" --stale-reads
  checks 1 "$examples/c/urcu_lfstack.c"
  says out 'if a single thread at a time calls pop: add `--role pop`.'
  checks 0 "$examples/c/urcu_lfstack.c" --role pop
  checks 1 "$examples/weak/ring.c"
  says out '`--role enqueue --role dequeue`'
  run 1 check "$examples/weak/ring.c" --role enqueue --role dequeue --calls 5
  says out '`--like weak_queue`'
  run 0 check "$examples/weak/ring.c" --role enqueue --role dequeue --calls 5 --like weak_queue

  echo '#include <stdlib.h>
    static _Atomic int *n; void set_up(void) { n = calloc(1, 4); } int next(void) { return ++*n; }' >late.c
  checks 1 late.c
  says out 'if set_up runs once, before all else'
  checks 0 late.c -- -Dset_up=init
  echo 'static _Atomic int slots[2]; int swap(int i) { return slots[i]++; }' >index.c
  checks 1 index.c
  says out '`requires 0 <= i && i < 2`'
  echo '#include <pthread.h>
    static pthread_mutex_t m; static int n;
    static int finish(void) { int old = n++; pthread_mutex_unlock(&m); return old; }
    int next(void) { pthread_mutex_lock(&m); return finish(); }
    int try_next(void) { return pthread_mutex_trylock(&m) ? -1 : finish(); }' >try.c
  checks 1 try.c
  says out '`--skip try_next`'
  lacks out '--like'
}

test_like_containers() {
  checks 0 "$examples/c/treiber.c" --like stack
  checks 1 "$examples/c/treiber.c" --like queue
  checks 0 "$examples/c/pool.c" --like pool
  checks 0 "$examples/c/urcu_wfstack.c" --like stack
  checks 0 "$sources/node_queue.c" --like queue
  says out 'submit is enqueue, fetch is dequeue, CAPACITY is 2'
  says out 'peek is not checked'
  checks 1 "$sources/node_queue.c" --like weak_stack
  checks 0 "$sources/blocking.c" --like bounded_queue
  checks 1 "$sources/blocking.c" --like queue -- -DSILENT
  checks 0 "$sources/tasks.cc" --like deque
  checks 0 "$examples/c/wrap_around.c" --like queue
  checks 1 "$examples/c/wrap_around.c" --like queue -- -DSTART=0xFFFFFFFF
}

test_like_other_objects() {
  local name
  for name in counter register semaphore rw_lock set map; do
    checks 0 "$sources/objects.c" --like "$name" -- "-D${name^^}"
  done
  checks 0 "$sources/ticket.c" --like lock
  says out 'enter is lock, leave is unlock'
  checks 1 "$sources/ticket.c" --like lock -- -DLEAVE=memory_order_relaxed
  says out 'data-race'
  refuses 'do not fit --like map' check "$sources/ticket.c" --like map
  refuses "did you mean 'queue'?" check "$sources/ticket.c" --like qeue
}

test_init_writes_the_model_that_check_uses() {
  cp "$examples/weak/mailbox.c" .
  run 0 init mailbox.c -- -DPUT=memory_order_relaxed
  says out 'Wrote mailbox.own'
  run 1 check mailbox.own
  says out data-race
  run 1 check mailbox.c --json -- -DPUT=memory_order_relaxed
  jq --join-output '.checks[0].inferred.text' out | cmp - mailbox.own || fail "another model was checked"
}

test_init_overwrites_nothing() {
  cp "$examples/c/treiber.c" .
  echo mine >treiber.own
  ln -s nowhere link.own
  refuses 'treiber.own exists' init treiber.c
  refuses 'treiber.c exists' init treiber.c -o treiber.c
  refuses 'link.own exists' init treiber.c -o link.own
  refuses 'cannot write' init treiber.c -o missing/new.own
  refuses 'takes a C or C++ file' init treiber.own
  echo 'int f(void) { return }' >broken.c
  refuses 'expected expression' init broken.c
  [[ $(<treiber.own) == mine && ! -e nowhere && ! -e broken.own ]] || fail "a file was written"
}

test_names_and_paths_stay_text() {
  local folder='a "b" \c' file='1 *; "x".c'
  mkdir "$folder" 'head ers' models
  { echo '#include <extra.h>' && cat "$sources/keywords.c"; } >"$folder/$file"
  echo '_Static_assert(sizeof TEXT == 8, "");' >'head ers/extra.h'
  run 0 init "$folder/$file" -o models/m.own -- -I 'head ers' $'-DTEXT="a\'; \\\\ $"'
  says models/m.own 'bool `atomic`(`contract` *result_, int emp_, int new_, int argument4) requires owns(result_)'
  run 0 check models/m.own --calls 3
  cp "$sources/keywords.c" $'line\nbreak.c'
  refuses 'control character' check $'line\nbreak.c'
}

test_more_files_and_the_end_of_options() {
  echo 'int bump(void); int next(void) { return bump(); }' >front.c
  echo 'static _Atomic int n; int bump(void) { return n++; }' >back.c
  checks 0 front.c -- back.c
  lacks out 'int bump();'
  refuses 'after the source file and --' check front.c -DX
  cp "$models/counter.own" ./-model.c
  run 1 check -- -model.c
  lacks out inferred
  refuses 'are for a C or C++ file' check "$models/counter.own" --like queue
}

test_nothing_is_left_out_silently() {
  echo 'static _Atomic int n; int next(void) { return n++; } double rate(void) { return n / 2.0; }
    int main(void) { return next(); }' >mixed.c
  refuses 'add `--skip rate`' check mixed.c
  checks 0 mixed.c --skip rate
  refuses "did you mean 'next'?" check mixed.c --role nxet
  echo 'static int hidden(void) { return 0; }' >none.c
  refuses 'exports no function' check none.c
  echo 'struct counter { int n; }; int next(struct counter *c) { return c->n++; }' >handle.c
  refuses 'no two calls would share anything' check handle.c
  refuses 'missing.c' check missing.c
}

test_replay_keeps_the_model_and_its_flags() {
  cp "$examples/weak/mailbox.c" .
  run 1 check mailbox.c --save fault.json -- -DPUT=memory_order_relaxed
  run 1 replay fault.json
  refuses 'replay needs a model' replay fault.json mailbox.c
  sed -i 's/m, PUT,/m, memory_order_release,/' mailbox.c
  run 0 replay fault.json
}

run_tests

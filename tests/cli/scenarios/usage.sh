#!/usr/bin/env bash
# Help, options, exit statuses and bad input.
# shellcheck source=tests/support/harness.sh
source "$(dirname "$0")/../../support/harness.sh"

test_help_fits_the_page_and_is_documented() {
  local command option
  run 0 --help
  says out 'history compare'
  for command in check init orders replay histories merge; do
    run 0 "$command" --help
    ! grep --quiet '^.\{81\}' out || fail "the help of $command is too wide"
    while read -r option; do
      grep --quiet -- "\`${option}[\` ]" "$root/docs/command-line.md" || fail "$option is undocumented"
    done < <(grep --only-matching '^  --[a-z-]*' out)
  done
}

test_version() {
  run 0 --version
  grep --quiet --line-regexp 'handoff [0-9]*\.[0-9]*\.[0-9]*' out || fail "no version"
}

test_misuse() {
  local model=$models/counter.own
  refuses 'Usage:'
  refuses "did you mean 'check'?" chekc "$model"
  refuses "did you mean 'check a.own'?" a.own
  refuses 'needs one of: balanced' history
  refuses 'a file is missing' check
  refuses "did you mean '--threads'?" check "$model" --thread 3
  refuses "from 1 to 64, not '0'" check "$model" --threads 0
  refuses "not '99999999999'" check "$model" --calls=99999999999
  refuses '--calls needs a value' check "$model" --calls --json
  refuses '--json takes no value' check "$model" --json=yes
  refuses 'one of auto, formula, search, both' check "$model" --engine z3
  refuses "not 'nan'" check "$model" --timeout nan
  refuses "not '-1'" check "$model" --timeout -1
  refuses "not '4X'" check "$model" --memory 4X
  refuses "not '5/4'" check "$model" --shard 5/4
  refuses 'exclude each other' check "$model" --shard 1/2 --budget 1
  refuses "did you mean 'racy'?" check "$model" --only racey
}

test_files_without_a_check() {
  : >empty.own
  echo 'const ONE = 1;' >constants.own
  mkdir folder.own
  refuses 'empty' check empty.own
  refuses 'has no check' check constants.own --json
  refuses 'folder' check folder.own
  refuses 'missing.own' check missing.own
  refuses 'has no check' check "$models/counter.own" constants.own
}

test_options_pick_checks_and_override_bounds() {
  run 1 check "$models/counter.own" "$examples/stack.own" --json --only racy --only classical
  holds '[.checks[] | .name, .verdict] == ["racy", "violated", "classical", "verified"]'
  run 0 check --threads=1 --calls 3 --unroll 2 --depth 7 --json -- "$models/counter.own"
  holds '.checks[0] | .bounds == {threads: 1, calls: 3, unroll: 2} and .predicate_depth == 7'
}

test_engines_jobs_and_reductions_agree() {
  local option
  for option in --engine={formula,search,both} --jobs={1,3} \
    --no-{folding,symmetry,dead-data,fusion,subsumption,witness,modular,rewriting}; do
    run 1 check "$examples/stack.own" "$models/counter.own" --only classical --only racy \
      --calls 2 --json "$option"
    holds '[.checks[].verdict] == ["verified", "violated"]'
  done
}

test_dumped_queries_are_decided_alike_by_z3() {
  local query
  run 1 check "$models/counter.own" --engine formula --dump-smt 'new folder/queries'
  for query in 'new folder'/queries/racy*.smt2; do
    grep --quiet ":status $(z3 "$query" | head -1))" "$query" || fail "z3 disagrees on $query"
  done
}

run_tests

#!/usr/bin/env bash
# What the bash completion offers, with the real program behind it.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=packaging/completion.bash
source "$source_dir/packaging/completion.bash"

# offers EXPECTED WORD...: completing the last word gives exactly these.
offers() {
  COMP_WORDS=("$build_dir/handoff" "${@:2}")
  COMP_CWORD=$(($# - 1))
  _handoff || true
  local offered
  offered=$(printf '%s\n' "${COMPREPLY[@]}" | LC_ALL=C sort -u | paste -sd ' ')
  [[ $offered == "$1" ]] || fail "handoff ${*:2}: expected '$1', got '$offered'"
}

mkdir folder
touch a.hist b.json q.c 'with space.own'
printf 'check first: A safe under C;\n  check second:\n B safe under C;\n' >m.own

offers check ch
offers 'histories history' hist
offers --version --v
offers 'balanced check compare' history ''
offers 'folder m.own q.c with space.own' check ''
offers 'folder q.c' init ''
offers 'a.hist folder' history balanced ''
offers 'b.json folder' merge ''
offers '--help --html' check m.own --h
offers --library history check a.hist --lib
offers 'auto both formula search' check --engine ''
offers search check --engine = s
offers 'first second' check m.own --only ''
offers folder check --dump-smt ''
offers b.json check --save b
offers '' check --threads ''
offers m.own check --json m

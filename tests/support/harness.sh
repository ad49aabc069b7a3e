# Sourced by each scenario, whose argument is the program. `run_tests` runs every function named
# test_*, each in an empty folder of its own.
# shellcheck shell=bash
# shellcheck disable=SC2034  # The scenarios use these variables.
set -uo pipefail

handoff=$(readlink -f "$1")
here=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
root=$here/../..
examples=$root/examples
models=$root/tests/cli/inputs
fixtures=$models/released

fail() {
  echo "  $*"
  tail --lines=40 --verbose out err 2>/dev/null
  exit 1
}

# expect_status STATUS COMMAND... keeps the output in the files `out` and `err`.
expect_status() {
  local expected=$1 status=0
  shift
  timeout --signal=KILL 120 "$@" >out 2>err || status=$?
  ((status == expected)) || fail "exit status $status, not $expected: $*"
}

# run STATUS ARGUMENT... runs the program.
run() { expect_status "$1" "$handoff" "${@:2}"; }

# says FILE TEXT: wherever the lines of the file break.
says() { [[ $(tr --squeeze-repeats ' \n' ' ' <"$1") == *"$2"* ]] || fail "$1 lacks: $2"; }
lacks() { [[ $(tr --squeeze-repeats ' \n' ' ' <"$1") != *"$2"* ]] || fail "$1 has: $2"; }

# holds FILTER: of the JSON on standard output.
holds() { jq --exit-status "$1" out >/dev/null || fail "not true of the output: $1"; }

# refuses TEXT ARGUMENT...
refuses() {
  run 2 "${@:2}"
  says err "$1"
  [[ ! -s out ]] || fail "a refusal printed on standard output"
}

matches_schema() {
  /usr/bin/jsonschema --instance out "$root/docs/report.schema.json" 2>err || fail "against the schema"
}

run_tests() {
  local name failed=0
  scratch=$(mktemp --directory)
  trap 'rm -rf "$scratch"' EXIT
  for name in $(compgen -A function "test_${ONLY:-}"); do
    mkdir "$scratch/$name"
    if (cd "$scratch/$name" && "$name"); then echo "ok   $name"; else echo "FAIL $name" && failed=1; fi
  done
  return "$failed"
}

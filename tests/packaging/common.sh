# What the tests of installing share. Each is given the build folder, and starts in an empty one.
# shellcheck shell=bash
set -euo pipefail

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=$(realpath "$1")
scratch=$(mktemp -d)
export source_dir build_dir
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  printf 'FAILED: %s\n' "$*" >&2
  exit 1
}

# expect STATUS TEXT COMMAND...: the command exits with the status, and prints the text.
expect() {
  local printed status=0
  printed=$("${@:3}" 2>&1) || status=$?
  [[ $status == "$1" && $printed == *"$2"* ]] ||
    fail "${*:3}: expected status $1 and '$2', got $status and:"$'\n'"$printed"
}

# expect_verdicts EXAMPLES COMMAND...: the command proves a right model and refutes a wrong one.
expect_verdicts() {
  expect 0 verified "${@:2}" "$1/tutorial/4_tagged.own"
  expect 1 unsafe-access "${@:2}" "$1/tutorial/2_cas.own"
  expect 2 missing.own "${@:2}" missing.own
}

# configure_consumer OPTION...: makes consumer/ the build folder of a project that uses Handoff.
configure_consumer() { cmake -G Ninja -S "$source_dir/tests/packaging/consumer" -B consumer "$@"; }

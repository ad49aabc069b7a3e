# Configuring and building for the scripts. Nothing here reads standard input or writes to standard
# output, which belong to the program that is run afterwards.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
readonly root
build_dir=${HANDOFF_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

# shellcheck source=scripts/lib/packages.sh
source "$root/scripts/lib/packages.sh"

is_configured() { [[ -f $build_dir/build.ninja || -f $build_dir/Makefile ]]; }

# configure PRESET [NAME=VALUE...]: the preset makes a new build folder. One that exists keeps its
# generator and every setting but those given.
configure() {
  local setting options=()
  is_configured || options=(--preset "$1" --fresh)
  for setting in "${@:2}"; do
    is_configured && grep -qx "${setting%%=*}:[A-Z]*=${setting#*=}" "$build_dir/CMakeCache.txt" ||
      options+=("-D$setting")
  done
  ((${#options[@]})) || return 0
  cmake -S "$root" -B "$build_dir" --log-level=NOTICE "${options[@]}" >&2 </dev/null
}

# build TARGET: silent when there is nothing to do. The lock lets several scripts start at once.
build() {
  flock "$build_dir" cmake --build "$build_dir" --parallel "$jobs" --target "$1" </dev/null 2>&1 |
    sed -u -e '/Re-checking globbed directories/d' -e '/^ninja: no work to do/d' >&2
}

# run_tests [CTEST OPTION...]
run_tests() {
  ctest --test-dir "$build_dir" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
}

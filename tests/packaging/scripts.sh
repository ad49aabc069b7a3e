#!/usr/bin/env bash
# scripts/handoff, with stand-ins for the package manager and for CMake.
# shellcheck disable=SC2016 # The stand-ins expand their own variables.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

# stand_in PATH BODY
stand_in() {
  printf '#!/usr/bin/env bash\n%s\n' "$2" >"$1"
  chmod +x "$1"
}

mkdir bin build
unset HANDOFF_NO_INSTALL
export HANDOFF_BUILD_DIR=$PWD/build PATH=$PWD/bin:$PATH
stand_in bin/dpkg-query 'printf "installed %s\n" "${@:3}" | grep -v -e libz3-dev -e chromium'
stand_in bin/sudo 'exec "$@"'
stand_in bin/apt-get 'echo "$*" | tee -a apt.log'
stand_in bin/cmake 'echo "$*" | tee -a cmake.log; touch build/build.ninja; cat; [[ ! -e broken ]]'
stand_in build/handoff 'printf "%s|" "$PWD" "$@" "$(cat)"; exit 3'

# Arguments, folder, standard input, standard output and status are all the program's own.
status=0
printed=$("$source_dir/scripts/handoff" check 'a b.own' <<<input 2>chatter) || status=$?
[[ $status:$printed == "3:$PWD|check|a b.own|input|" ]] || fail "got $status and $printed"
expect 0 'Installing libz3-dev' cat chatter

# Only what the tool lacks is installed, and tests whose packages are missing are left out.
expect 0 '' grep -q 'install --yes --no-install-recommends libz3-dev$' apt.log
expect 0 -DHANDOFF_TESTS=OFF cat cmake.log

# A failed build neither runs a stale program nor looks like a verdict.
touch broken
expect 2 '' "$source_dir/scripts/handoff" check a.own

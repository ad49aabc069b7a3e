#!/usr/bin/env bash
# Takes Handoff into another project with FetchContent, from a git URL.
#
# To be quick it compiles only the consumer and the interface. With `full` as its second argument,
# it builds everything and runs the consumer.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

# A repository of the tree as it is now, committed or not.
git init --quiet --initial-branch=main origin
git --git-dir=origin/.git --work-tree="$source_dir" add --all
git --git-dir=origin/.git -c user.name=test -c user.email=test@invalid -c commit.gpgsign=false \
  commit --quiet --message=Snapshot

configure_consumer -DHANDOFF_URL="file://$PWD/origin" -DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON
expect 0 'CMAKE_BUILD_TYPE:STRING=' grep -x 'CMAKE_BUILD_TYPE:STRING=' consumer/CMakeCache.txt
expect 0 'libhandoff_api.a' ninja -C consumer -t commands consumer
ninja -C consumer -t commands -s CMakeFiles/consumer.dir/main.cpp.o \
  _deps/handoff-build/api/CMakeFiles/handoff_api.dir/handoff.cpp.o >compile.sh
(cd consumer && sh -ex ../compile.sh)
[[ -s consumer/CMakeFiles/consumer.dir/main.cpp.o ]] || fail "the consumer was not compiled"
cmake --install consumer --prefix "$PWD/prefix"
[[ ! -e prefix ]] || fail "Handoff installs its files with those of the project that fetched it"

if [[ ${2:-} == full ]]; then
  configure_consumer -DCMAKE_UNITY_BUILD=ON
  cmake --build consumer --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
  expect_verdicts "$source_dir/examples" consumer/consumer
  expect_verdicts "$source_dir/examples" "$(<consumer/program.txt)" check
fi

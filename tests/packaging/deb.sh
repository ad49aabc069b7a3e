#!/usr/bin/env bash
# Makes the Debian packages, runs the program out of one, and checks what they depend on.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

cpack --config "$build_dir/CPackConfig.cmake" -B "$PWD"
dpkg-deb --extract handoff_*.deb root
expect_verdicts root/usr/share/handoff/examples root/usr/bin/handoff check
expect 0 usr/include/handoff/handoff.h dpkg-deb --contents libhandoff-dev_*.deb
expect 0 clang- dpkg-deb --field handoff_*.deb Recommends

# Each shared library that the program names comes from a package that it depends on.
for library in $(objdump -p root/usr/bin/handoff | sed -n 's/^ *NEEDED *//p'); do
  owners=$(dpkg-query --search "*/$(gcc -dumpmachine)/$library")
  expect 0 "${owners%%:*} (" dpkg-deb --field handoff_*.deb Depends
done
for package in $(dpkg-deb --field libhandoff-dev_*.deb Depends | grep -oP '[\w.-]+-dev'); do
  expect 0 'install ok installed' dpkg-query --status "$package"
done

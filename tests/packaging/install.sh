#!/usr/bin/env bash
# Installs into a scratch prefix, moves it, and verifies a model through the program and the library.
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

cmake --install "$build_dir" --prefix "$PWD/first" >/dev/null
prefix="$PWD/moved préfixe"
mv first "$prefix"
examples=$prefix/share/handoff/examples

expect_verdicts "$examples" "$prefix/bin/handoff" check
expect 1 violated "$prefix/bin/handoff" check "$examples/tutorial/2_cas.own" \
  --html report.html --sarif report.sarif --junit report.xml
expect 0 'class Timeline' cat report.html
expect 0 unsafe-access jq '.runs[0].results[0].ruleId' report.sarif
expect 0 unsafe-access xmllint --xpath '//failure/@type' report.xml

configure_consumer -DCMAKE_PREFIX_PATH="$prefix"
cmake --build consumer
expect_verdicts "$examples" consumer/consumer
expect 0 "$prefix/bin/handoff" cat consumer/program.txt
expect 1 '' grep -rlF -e "$source_dir" -e "$build_dir" "$prefix"/lib*/ --include='*.cmake'
expect 1 '' grep -rE '#include.*(llvm|z3|fmt)' "$prefix/include"

# The manual page is valid, and has every option of every command.
MANWIDTH=1000 LC_ALL=C man --warnings -M "$prefix/share/man" handoff >manual 2>warnings
[[ ! -s warnings ]] || fail "$(<warnings)"
for command in check replay histories merge 'history '{balanced,compare,check}; do
  expect 0 "handoff $command" cat manual
  # shellcheck disable=SC2086 # A command may be two words.
  for option in $("$prefix/bin/handoff" $command --help | grep -oP '^  \K--[a-z-]+'); do
    grep -qE "^ {7}$option( |\$)" manual || fail "the manual has no entry for $option"
  done
done
expect 0 source.own jq .scopeName "$prefix/share/handoff/editors/own.tmLanguage.json"
expect 0 'complete -F' cat "$prefix/share/bash-completion/completions/handoff"

#!/usr/bin/env bash
# expect.sh HANDOFF FILE.own [OPTION...] compares each check's verdict with the words of the
# `// expect` comment after it: `verified`, `unknown`, or the kinds of violation that are allowed.
set -euo pipefail
handoff=$1 model=$2
shift 2

expectations=$(jq --raw-input --slurp '
  [capture("(^|\n)check (?<key>\\w+):[^;]*;[ \t]*(// expect (?<value>[^\n]*))?"; "g")]
  | from_entries | map_values((. // "") | split(" "))' "$model")
if [[ $expectations == '{}' ]]; then
  # A file of declarations must still load.
  output=$("$handoff" check "$model" 2>&1) || true
  [[ $output == *'has no check'* ]] || { echo "$output" && exit 1; }
  exit
fi

status=0
report=$("$handoff" check "$model" --json --timeout 600 "$@") || status=$?
[[ -n $report ]] || exit 1

lines=$(jq --raw-output --argjson expected "$expectations" --argjson status "$status" '
  (.checks[] | (.kind // .verdict) as $got | ($expected[.name] // []) as $allowed
   | if $allowed | index($got) then "ok   \(.name): \($got)"
     else "FAIL \(.name): \($got), expected \($allowed | join(" or ")). \(.detail)" end),
  (($expected | keys) - [.checks[].name] | .[] | "FAIL \(.): no result"),
  ([.checks[].verdict] | (if index("violated") then 1 elif index("unknown") then 3 else 0 end)
   | select(. != $status) | "FAIL: exit status \($status), expected \(.)")' <<<"$report")
echo "$lines"
! grep --quiet ^FAIL <<<"$lines"

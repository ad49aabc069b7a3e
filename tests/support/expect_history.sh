#!/usr/bin/env bash
# expect_history.sh HANDOFF FILE.hist runs each line `# expect OUTCOME: COMMAND [ARGUMENT...] [=> TEXT]` of
# the file as `handoff history COMMAND FILE.hist ARGUMENT...`, from the file's folder. OUTCOME is
# `verified`, `unknown`, `refused` or a kind of violation, and the output must have TEXT in it.
set -euo pipefail
handoff=$(realpath "$1") file=$(basename "$2")
cd "$(dirname "$2")"

expectation='^# expect ([a-z-]+): ([a-z]+)([^=]*)(=> (.*))?$'
declare -A statuses=([verified]=0 [refused]=2 [unknown]=3)
runs=0
while IFS= read -r line; do
  [[ $line =~ $expectation ]] || continue
  outcome=${BASH_REMATCH[1]} text=${BASH_REMATCH[5]}
  read -ra arguments <<<"${BASH_REMATCH[3]}"
  command=("$handoff" history "${BASH_REMATCH[2]}" "$file" "${arguments[@]}" --timeout 60)
  runs=$((runs + 1))

  status=0
  output=$("${command[@]}" 2>&1) || status=$?
  printf '%s\n%s\n' "$line" "$output"
  ((status == ${statuses[$outcome]:-1}))
  [[ $(tr --squeeze-repeats ' \n' ' ' <<<"$output") == *"$text"* ]]
  [[ $outcome != refused ]] || continue
  report=$("${command[@]}" --json) || true
  [[ $(jq --raw-output '.checks[] | .kind // .verdict' <<<"$report") == "$outcome" ]]
done <"$file"
((runs > 0))

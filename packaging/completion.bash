# Bash completion for handoff. Commands and options come from its own --help, so they are never stale.
# shellcheck shell=bash

# _handoff_terms [COMMAND...]: the left column of the help, such as "history check" or "--html FILE".
_handoff_terms() {
  "${COMP_WORDS[0]/#\~/$HOME}" "$@" --help 2>/dev/null | sed -n 's/^  \([-a-z]\( \?[^ ]\)*\).*/\1/p'
}

_handoff_words() { mapfile -t COMPREPLY < <(compgen -W "$1" -- "$current"); }

# _handoff_files PATTERN...: folders, and the files that match.
_handoff_files() {
  local pattern
  compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(for pattern; do compgen -o plusdirs -f -X "!$pattern" -- "$current"; done)
}

# The names of the checks in the model files that are on the line.
_handoff_checks() {
  local word
  for word in "${COMP_WORDS[@]}"; do
    [[ $word == *.own && -f $word ]] || continue
    sed -n 's/^[[:space:]]*check[[:space:]]\+\([[:alnum:]_]\+\).*/\1/p' -- "$word"
  done
}

# _handoff_value OPTION PLACEHOLDER
_handoff_value() {
  case "$1 $2" in
  '--only '*) _handoff_words "$(_handoff_checks)" ;;
  *' FILE'*) _handoff_files '*' ;;
  *' DIR') _handoff_files '' ;;
  *'|'*) _handoff_words "${2//|/ }" ;;
  esac
}

_handoff() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local typed="${COMP_WORDS[*]:1:COMP_CWORD-1}" name command=() next_words=''
  COMPREPLY=()
  # Bash makes a word of the = in --engine=search.
  [[ $current != = ]] || current=''
  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}

  while read -r name; do
    if [[ "$typed " == "$name "* ]]; then
      read -ra command <<<"$name"
    elif [[ $name == "${typed:+$typed }"* ]]; then
      name=${name#"${typed:+$typed }"}
      next_words+=" ${name%% *}"
    fi
  done < <(_handoff_terms)
  if ((${#command[@]} == 0)); then
    _handoff_words "$next_words"
    return
  fi

  local option placeholder options=--help
  while read -r option placeholder; do
    options+=" $option"
    if [[ $option == "$previous" && -n $placeholder ]]; then
      _handoff_value "$option" "$placeholder"
      return
    fi
  done < <(_handoff_terms "${command[@]}")

  case "$current ${command[0]}" in
  -*) _handoff_words "$options" ;;
  *' history')
    # Jepsen's logs can have any name.
    if [[ ${command[1]:-} == check ]]; then _handoff_files '*'; else _handoff_files '*.hist'; fi
    ;;
  *' merge') _handoff_files '*.json' ;;
  *' replay') _handoff_files '*' ;;
  *' init') _handoff_files '*.c' '*.cc' '*.cpp' ;;
  *) _handoff_files '*.own' '*.c' '*.cc' '*.cpp' ;;
  esac
}

complete -F _handoff handoff

# The Debian packages that each job needs, and their installation.
# shellcheck shell=bash

# Clang is here because `library L from "file.c"` runs it.
readonly tool_packages=(g++ cmake ninja-build libz3-dev libfmt-dev llvm-dev zlib1g-dev clang)
readonly test_packages=("${tool_packages[@]}" catch2 z3 cvc5 libck-dev liburcu-dev
  libboost-dev libconcurrentqueue-dev libxenium-dev parallel
  libclang-rt-14-dev chromium jq libxml2-utils git dpkg-dev file man-db python3-jsonschema)
readonly lint_packages=("${test_packages[@]}" clang-format clang-tidy shellcheck eslint
  node-typescript)

# Prints those of the named packages that are not installed. Without dpkg it prints nothing, and
# CMake says what it cannot find.
missing_packages() {
  command -v dpkg-query >/dev/null || return 0
  local installed package
  installed=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null) ||
    true
  for package in "$@"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || echo "$package"
  done
}

# HANDOFF_NO_INSTALL=1 is for machines that have the dependencies from elsewhere.
install_packages() {
  [[ -z ${HANDOFF_NO_INSTALL:-} ]] || return 0
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source must not stop us if the others have the packages.
  "${apt[@]}" update >&2 </dev/null || true
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 </dev/null
}

install_tool_packages() { install_packages "${tool_packages[@]}"; }
install_test_packages() { install_packages "${test_packages[@]}"; }
install_lint_packages() { install_packages "${lint_packages[@]}"; }

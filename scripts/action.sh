#!/usr/bin/env bash
# The GitHub Action's last step. Its inputs arrive in the environment, so none is read as shell code.
set -euo pipefail

case "$INPUT_COMMAND" in
  check | test) ;;
  *)
    echo "::error::The input 'command' is either check or test"
    exit 2
    ;;
esac

paths=()
while IFS= read -r path; do
  [ -z "$path" ] || paths+=("$path")
done <<<"$INPUT_PATHS"

read -r -a flags <<<"--format $INPUT_FORMAT ${INPUT_ARGS//$'\n'/ }"
if [ -n "$INPUT_OUTPUT" ]; then
  flags+=("--output=$INPUT_OUTPUT")
  # The log then gets the counterexamples as text, of which the runner must take no line for a command.
  exec 2>&1
  token=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
  echo "::stop-commands::$token"
  trap 'echo "::$token::"' EXIT
fi

bscheck "$INPUT_COMMAND" "${flags[@]}" -- "${paths[@]}"

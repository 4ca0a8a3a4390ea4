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
[ -z "$INPUT_OUTPUT" ] || flags+=("--output=$INPUT_OUTPUT")

exec bscheck "$INPUT_COMMAND" "${flags[@]}" -- "${paths[@]}"

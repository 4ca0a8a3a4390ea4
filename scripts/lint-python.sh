#!/usr/bin/env bash
# Runs ruff and mypy on the benchmark scripts. It installs both under target/ if they are missing.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=$PWD/target/python-tools
if [ ! -x "$tools/bin/mypy" ]; then
  if ! python3 -m venv "$tools"; then
    echo "This needs Python 3 with venv; on Debian: sudo apt-get install python3-venv" >&2
    exit 1
  fi
  "$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0
fi

"$tools/bin/ruff" check --no-cache benches
"$tools/bin/ruff" format --no-cache --check benches
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" benches/*.py

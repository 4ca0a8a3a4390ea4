#!/usr/bin/env bash
# Prints a key that changes with all that a built binary depends on: its sources, the system and Z3.
# The Action lies outside the workspace, where `hashFiles` cannot reach it.
set -euo pipefail
cd "$(dirname "$0")/.."

digest=$({
  pkg-config --modversion z3 || true
  echo "${ImageOS:-}"
  find Cargo.toml Cargo.lock src -type f | LC_ALL=C sort | while IFS= read -r file; do
    echo "$file"
    cat "$file"
  done
} | git hash-object --stdin)
echo "bscheck-$(uname -s)-$(uname -m)-$digest"

#!/usr/bin/env bash
# Type-checks, lints and packages the VS Code extension.
set -euo pipefail
cd "$(dirname "$0")/../editors/vscode"

if ! command -v npm >/dev/null; then
  echo "This needs Node.js 20.19 or later, with npm." >&2
  exit 1
fi

npm ci --no-audit --no-fund
npm run typecheck
npm run lint
npm run package

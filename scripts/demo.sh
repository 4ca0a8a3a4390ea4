#!/usr/bin/env bash
# Installs what is missing, builds bscheck, and checks Featherweight Java with lambdas.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh
cargo run --release --locked --bin bscheck -- specs/fj-lambda.spec

#!/usr/bin/env bash
# Measures configs/ci.toml and configs/ci-instructions.toml afresh, and makes those the committed
# baselines. Needs valgrind.
set -euo pipefail
cd "$(dirname "$0")/.."

run=$(mktemp -d)
trap 'rm -rf "$run"' EXIT
for gate in "" -instructions; do
    cargo run -p harness -- "configs/ci$gate.toml" --no-report --out "$run/run$gate" >/dev/null
    mkdir -p "reports/baseline$gate"
    cp "$run/run$gate"/{results.csv,summary.csv,run.json} "reports/baseline$gate/"
done

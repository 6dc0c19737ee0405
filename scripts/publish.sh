#!/usr/bin/env bash
# Makes a run the published report. Without one, it measures configs/full.toml: run nothing beside it.
# Usage: scripts/publish.sh [RUN_FOLDER]
set -euo pipefail
run=${1:+$(cd "$1" && pwd)}
cd "$(dirname "$0")/.."
most_bytes=2000000

harness() { cargo run -p harness -- "$@"; }

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [ -z "$run" ]; then
    run=reports/runs/published-$(date +%s)
    harness corpus verify calgary canterbury
    # A first run samples briefly. Published times are of one job at a time, in three rounds, so that a
    # slow spell of the machine shows as a spread and not as a difference between codecs.
    mkdir -p reports/runs
    awk '{ print } /^\[run\]$/ { print "rounds = 3" }' configs/full.toml >"$run.toml"
    harness "$run.toml" --jobs 1 --no-report --out "$run"
fi

drawn=$work/drawn kept=$work/kept
harness report "$run" --brief --out "$drawn" >/dev/null
mkdir -p "$kept/charts"
cp "$run/run.json" "$kept"
xz -9e <"$run/results.csv" >"$kept/results.csv.xz"

# The page holds every chart itself. Its captions name files that are not kept.
sed 's|<figcaption>[^<]*|<figcaption>|' "$drawn/report.html" >"$kept/report.html"

# The Markdown keeps the first two charts and those of all corpora. A section goes if it loses a chart and has no table.
awk 'function flush() { if (has_table || !lost) printf "%s", text; text = ""; has_table = lost = 0 }
    BEGIN { RS = "" }
    /^## / { flush() }
    /^!\[/ && charts++ > 1 && !/\(charts\/(steps|repetitiveness)\.svg\)$/ { lost = 1; next }
    /^\|/ { has_table = 1 }
    { text = text $0 "\n\n" }
    END { flush() }' "$drawn/report.md" >"$kept/report.md"
echo "[report.html](report.html) has the other charts." >>"$kept/report.md"

grep -ohE '(published/|\]\()charts/[a-z0-9._-]+\.(svg|png)' "$kept/report.md" README.md docs/*.md |
    sed 's|.*/||' | sort -u | while read -r chart; do
    cp "$drawn/charts/$chart" "$kept/charts" || { echo "error: the manual links to $chart, which is not drawn" >&2; exit 1; }
done

bytes=$(($(find "$kept" -type f -exec cat {} + | wc -c)))
if [ "$bytes" -ge "$most_bytes" ]; then
    (cd "$kept" && wc -c report.* r*.xz run.json charts/*) >&2
    echo "error: the report has $bytes bytes, and must stay under 2 MB. The run is in $run" >&2
    exit 1
fi
mkdir -p reports
rm -rf reports/published
mv "$kept" reports/published
echo "reports/published has $bytes bytes. The whole run is in $run"

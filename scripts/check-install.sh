#!/usr/bin/env bash
# Installs the program by each documented route, and runs the main job in an empty folder. Arguments
# go to that job. Every route shares the dev profile's build of the dependencies.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# No route may lead to the public registry's unrelated crates of our names.
if grep -A2 -E '^name = "(codecs|corpora|harness|meter)"$' Cargo.lock | grep '^source'; then
    echo "Cargo.lock takes one of our crates from elsewhere" >&2
    exit 1
fi
refusal=$(cargo package --offline --allow-dirty --no-verify -p harness 2>&1 || true)
if ! grep -q "does not specify a version" <<<"$refusal"; then
    printf '%s\n' "$refusal" "harness can be packaged, and would then take the registry's crates" >&2
    exit 1
fi

cargo install --quiet --locked --debug --root "$work/path" --path harness

mkdir -p "$work/archive/bin"
tar xzf "$(scripts/release.sh dev)" --directory "$work/archive/bin" --strip-components 1
(
    cd "$work/archive/bin"
    cmp LICENSE "$OLDPWD/LICENSE"
    grep -q "Bitstream" THIRD-PARTY.txt
    bash -c 'source completions/harness.bash && complete -p harness' >/dev/null
)

# This takes the last commit, as a copy that is built afresh. Speed is not in question.
cargo install --quiet --locked --debug --root "$work/git" --git "file://$PWD" harness \
    --rev "$(git rev-parse HEAD)" --target-dir "${CARGO_TARGET_DIR:-target}" \
    --config profile.dev.package.codecs.opt-level=0 --config profile.dev.package.meter.opt-level=0

for route in path archive git; do
    mkdir "$work/empty-$route"
    (
        cd "$work/empty-$route"
        "../$route/bin/harness" init
        env -i "../$route/bin/harness" harness.toml --out run "$@" | tail -n 1
        test -s run/report.html
        ls run/charts/*.png >/dev/null
    )
done
echo "all three installations ran"

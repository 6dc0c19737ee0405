#!/usr/bin/env bash
# Builds an archive of the program, its completions and its licences, and prints the archive's path.
# Usage: scripts/release.sh [PROFILE]. The default is release; dev optimises only what is timed.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cargo install --quiet --locked --no-track --profile "${1:-release}" --root "$work" --path harness
host=$(rustc -vV | sed -n 's/^host: //p')
name="$("$work/bin/harness" --version | tr ' ' -)-$host"

stage="$work/$name"
mkdir -p "$stage/completions"
cp "$work/bin/harness" LICENSE "$stage"
for pair in bash:harness.bash zsh:_harness fish:harness.fish elvish:harness.elv powershell:harness.ps1; do
    "$stage/harness" completions "${pair%:*}" >"$stage/completions/${pair#*:}"
done

# The program holds other people's code and fonts, whose licences ask to travel with it.
sources=$(cargo metadata --locked --format-version 1 --filter-platform "$host" |
    grep -o '"manifest_path":"[^"]*"' | cut -d '"' -f 4)
cargo tree --locked -p harness --edges normal,no-proc-macro --prefix none --format '{p} {l}' |
    grep -v -e ' (/' -e ' (\*)$' | sort -u | while read -r crate version licence; do
    printf '\n==== %s %s: %s\n' "$crate" "$version" "$licence"
    folder=$(dirname "$(grep -F "/$crate-${version#v}/Cargo.toml" <<<"$sources")")
    find "$folder" -maxdepth 3 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} +
done >"$stage/THIRD-PARTY.txt"

mkdir -p target/dist
# The variable keeps macOS's tar from adding a ._ file beside each member.
COPYFILE_DISABLE=1 tar czf "target/dist/$name.tar.gz" -C "$work" "$name"
echo "$PWD/target/dist/$name.tar.gz"

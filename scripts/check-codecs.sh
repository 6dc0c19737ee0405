#!/usr/bin/env bash
# Tests `codecs` under valgrind's memcheck, and then with overflow checks and debug assertions.
# `--workspace` picks the features that `cargo test --workspace` does, so no dependency is built again.
set -euo pipefail
cd "$(dirname "$0")/.."

echo "-- memcheck (at $SECONDS s)"
# These are the optimised programs of the ordinary build, whose code is what gets timed.
valgrind="valgrind -q --error-exitcode=9 --leak-check=full --show-leak-kinds=definite --errors-for-leak-kinds=definite"
memcheck=(cargo test --workspace --config "target.'cfg(all())'.runner='$valgrind'")
"${memcheck[@]}" --test memcheck -- --ignored
"${memcheck[@]}" --lib -- arena:: cpu::

echo "-- overflow checks and debug assertions (at $SECONDS s)"
checked=(--config=profile.test.package.codecs.{overflow-checks=true,debug-assertions=true,opt-level=2,codegen-units=16})
targets=()
for test in codecs/tests/*.rs codecs/tests/*/main.rs; do
    targets+=(--test "$(basename "${test%/main.rs}" .rs)")
done
# The unit tests would need a second build of the crate, and these already run every codec.
cargo test --workspace "${checked[@]}" "${targets[@]}"
echo "-- done (at $SECONDS s)"

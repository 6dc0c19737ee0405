#!/usr/bin/env bash
# Runs the codecs on ARM Linux under qemu, and type-checks the whole workspace for ARM macOS.
# Needs Debian's rustc-web, cargo-web, rust-web-src, gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and
# qemu-user. That toolchain comes with the standard library's source, so no target is downloaded.
set -euo pipefail
cd "$(dirname "$0")/.."

export CARGO_TARGET_DIR="$PWD/target/cross"
mkdir -p "$CARGO_TARGET_DIR"
# Only our own code is optimised, as only there could the optimiser change a checked stream.
mapfile -t unoptimised < <(sed -n 's/^\([a-z0-9_-]*\.opt-level\) = 3$/--config=profile.dev.package.\1=0/p' Cargo.toml)
cross() {
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "${unoptimised[@]}" \
        "$1" --locked -Zbuild-std "${@:2}"
}

echo "-- a target without IEEE 754 arithmetic is refused (at $SECONDS s)"
refusal=$(rustc --edition 2024 --crate-type lib --emit metadata --out-dir "$CARGO_TARGET_DIR" \
    -C target-feature=-sse2 codecs/src/cpu/mod.rs 2>&1 || true)
grep "^error: this target's floating point" <<<"$refusal" >/dev/null

echo "-- ARM macOS (at $SECONDS s)"
# Nothing is linked, so empty files can stand for whatever a build script compiles or archives.
export CC_aarch64_apple_darwin="$CARGO_TARGET_DIR/no-cc" AR_aarch64_apple_darwin="$CARGO_TARGET_DIR/no-ar"
cat >"$CC_aarch64_apple_darwin" <<'SCRIPT'
#!/bin/sh
while [ $# -gt 1 ]; do
    if [ "$1" = -o ]; then : >"$2"; fi
    shift
done
SCRIPT
cat >"$AR_aarch64_apple_darwin" <<'SCRIPT'
#!/bin/sh
printf '!<arch>\n' >"$2"
SCRIPT
chmod +x "$CC_aarch64_apple_darwin" "$AR_aarch64_apple_darwin"
# This runs beside the ARM tests, which keep only one core busy. Cargo locks a folder, so it has its own.
SDKROOT="$CARGO_TARGET_DIR" MACOSX_DEPLOYMENT_TARGET=11.0 \
    cross check --target aarch64-apple-darwin --workspace \
    --target-dir "$CARGO_TARGET_DIR/macos" >"$CARGO_TARGET_DIR/macos.log" 2>&1 &
macos=$!
trap 'wait; cat "$CARGO_TARGET_DIR/macos.log"' EXIT

echo "-- ARM Linux (at $SECONDS s)"
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cross test --target aarch64-unknown-linux-gnu -p codecs --lib -- streams:: filter:: | tee "$CARGO_TARGET_DIR/arm.log"
grep -q "writes_the_committed_streams \.\.\. ok" "$CARGO_TARGET_DIR/arm.log"
grep -q "follows_the_definition \.\.\. ok" "$CARGO_TARGET_DIR/arm.log"

wait "$macos"
echo "-- done (at $SECONDS s)"

#!/bin/sh
# Usage: build.sh NAME LINKER_OPTION...
# Makes build/NAME.so of NAME.c. For a library in a place of its own, set CFLAGS and LDFLAGS.
set -eu
cd "$(dirname "$0")"
name=$1
shift

mkdir -p build
# Another run may have the old file loaded, so the new one takes its place in one step.
# shellcheck disable=SC2086
${CC:-cc} -O2 -shared -fPIC -D_GNU_SOURCE -I../../harness/src/commands/init ${CFLAGS:-} \
    -o "build/$name.$$" "$name.c" ${LDFLAGS:-} "$@"
mv "build/$name.$$" "build/$name.so"

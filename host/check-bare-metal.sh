#!/usr/bin/env bash
# Builds dotclock-host for a Cortex-M4. Where that target is not installed, builds it against a
# sysroot that holds `core` alone, so that any use of `std` or `alloc` still fails.
set -euo pipefail
cd "$(dirname "$0")/.."

target=thumbv7em-none-eabi
out=${CARGO_TARGET_DIR:-$PWD/target}/bare-metal

if [[ -d $(rustc --print target-libdir --target $target) ]]; then
    echo "dotclock-host: building for $target"
else
    echo "dotclock-host: $target is not installed (rustup target add $target); building against core alone"
    target=$(rustc --print host-tuple)
    libraries=$out/sysroot/lib/rustlib/$target/lib
    rm -rf "$libraries"
    mkdir -p "$libraries"
    ln -s "$(rustc --print target-libdir)"/lib{core,compiler_builtins}-* "$libraries"
    CARGO_ENCODED_RUSTFLAGS=--sysroot=$(realpath "$out/sysroot")
    export CARGO_ENCODED_RUSTFLAGS
fi
cargo build --package dotclock-host --target "$target" --target-dir "$out"

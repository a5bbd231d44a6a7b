#!/usr/bin/env bash
# Type-checks for Windows, and runs the runtime's and the converter's tests for aarch64 Linux under qemu-user.
#
# It uses the oldest Rust that we support. That comes from conda-forge, or from rustup where there is no micromamba.
set -euo pipefail
cd "$(dirname "$0")/.."

RUST=1.89.0
ARM=aarch64-unknown-linux-gnu
WINDOWS=x86_64-pc-windows-msvc

if command -v micromamba >/dev/null; then
    [ -x target/cross-rust/bin/rustc ] || micromamba create --yes --quiet --prefix "$PWD/target/cross-rust" \
        --channel conda-forge "rust=$RUST" "rust-std-$ARM=$RUST" "rust-std-$WINDOWS=$RUST"
    export RUSTC="$PWD/target/cross-rust/bin/rustc" CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
else
    rustup toolchain install "$RUST" --profile minimal --target "$ARM,$WINDOWS"
    export RUSTUP_TOOLCHAIN="$RUST"
fi
export CARGO_TARGET_DIR=target/cross

# zstd is left out, since it is C and needs that machine's compiler.
cargo check --locked --target "$WINDOWS" -p cobol-layout --all-features
cargo check --locked --target "$WINDOWS" -p cobol-layout-convert --features parquet
cargo check --locked --target "$WINDOWS" -p cobol-layout-cli --no-default-features

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
# Emulation is ten times as slow, so fewer layouts are drawn.
MIXED_SEEDS=4 cargo test --locked --target "$ARM" -p cobol-layout-runtime -p cobol-layout-columns -p cobol-layout-convert \
    --features cobol-layout-convert/parquet --lib --test arrow --test mixed

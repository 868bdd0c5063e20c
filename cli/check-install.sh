#!/usr/bin/env bash
# Installs the command from the last commit, and from the packaged crates, and runs each outside
# the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# One folder for both builds, so that the dependencies are compiled once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}/install

# Nothing here runs for long enough to repay optimising.
install=(cargo install --quiet --debug --config=profile.dev.package.dotclock{,-sim}.opt-level=0)

try() {
    "$1/bin/dotclock" sim hda570c-g --engine verilator --png "$1/frame.png" >/dev/null
    "$1/bin/dotclock" build innolux,at043tn24 --board alchitry-cu --engine verilator -o "$1/out" >/dev/null
    [[ -s $1/frame.png && -s $1/out/dotclock_pattern.bin ]]
    echo "installed from $1: it works"
}

(cd "$checkout" && cargo package --workspace --locked --no-verify --allow-dirty --quiet)
cd "$work"
"${install[@]}" --locked --git "file://$checkout" dotclock-cli --root git
try git

# The crates are not in a registry, so each is pointed at the others.
mkdir unpacked
patches=()
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$crate" -C unpacked
    folder=$(basename "$crate" .crate)
    [[ $folder == dotclock-cli-* ]] ||
        patches+=(--config "patch.crates-io.${folder%-*}.path='$work/unpacked/$folder'")
done
"${install[@]}" --path unpacked/dotclock-cli-* --root crates "${patches[@]}"
try crates

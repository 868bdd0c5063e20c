#!/usr/bin/env bash
# Fails if a library's API breaks that of the release. Installs cargo-semver-checks if need be.
set -euo pipefail
cd "$(dirname "$0")/.."
release=6e40df3
version=0.51.0
work=${CARGO_TARGET_DIR:-$PWD/target}/semver

export PATH=$work/bin:$PATH
if [[ $(cargo semver-checks --version 2>/dev/null) != *" $version" ]]; then
    echo "Installing cargo-semver-checks into $work"
    # It has little to do here, so it is not worth optimising.
    cargo install --quiet --locked --debug --config profile.dev.debug=false --root "$work" \
        "cargo-semver-checks@$version"
fi

# describe FOLDER NAME: the API of each library in FOLDER, as JSON in $work/NAME. The tool could
# make these itself, but would compile the dependencies anew for each library.
describe() {
    rm -rf "${work:?}/$2"
    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json --cap-lints allow \
        --document-private-items --document-hidden-items" \
        cargo doc --quiet --locked --workspace --lib --no-deps --manifest-path "$1/Cargo.toml" \
        --target-dir "$work/target"
    mv "$work/target/doc" "$work/$2"
}

# The tool cannot follow an item into another crate. So what has moved is hidden where it was, and
# compared where it is now. cli/tests/command/released_paths.rs checks the re-exports.
old=$work/source
rm -rf "$old"
mkdir -p "$old"
git archive "$release" | tar -x -m -C "$old"
edit() { sed -E "$2" <(git show "$release:$1") >"$old/$1"; }
panel_modules='input|panel|units'
edit src/lib.rs "s/^pub mod ($panel_modules);/#[doc(hidden)] &/"
edit bsp/src/plan/options.rs 's/^pub enum StoreKind/#[doc(hidden)] &/'
describe "$old" released
edit src/lib.rs "/^pub mod ($panel_modules);/! s/^pub mod /#[doc(hidden)] &/"
describe "$old" moved
sed 's/"name":"dotclock"/"name":"dotclock_panels"/' "$work/moved/dotclock.json" \
    >"$work/released/dotclock_panels.json"
describe . current

status=0
for library in "$work"/released/*.json; do
    cargo semver-checks --release-type minor --baseline-rustdoc "$library" \
        --current-rustdoc "$work/current/${library##*/}" || status=1
done
exit "$status"

#!/usr/bin/env bash
# Installs a build, then builds and runs examples/embed against it, away from the checkout.
# Usage: package_test.sh SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cmake --install "$2" --prefix "$scratch/prefix"
cp -r "$1/examples/embed" "$scratch/embed"
cmake -S "$scratch/embed" -B "$scratch/build" -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix"
cmake --build "$scratch/build"
[[ $("$scratch/build/embed") == "The review is at 15:00" ]]
"$scratch/prefix/bin/entente" solve "$1/examples/week.yaml"

#!/usr/bin/env bash
# Makes _static/boxes/editor.min.js and its licence again, from this folder. Needs npm.
set -euo pipefail
cd "$(dirname "$0")"
out=$PWD/../_static/boxes
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp editor.js package.json "$scratch"
cd "$scratch"

npm install --silent --no-package-lock --ignore-scripts
# A test compares this digest with the sources, so that the bundle cannot fall behind them.
digest=$(cat editor.js package.json | node -p \
    'crypto.createHash("sha256").update(fs.readFileSync(0)).digest("hex")')
node_modules/.bin/esbuild editor.js --bundle --minify --format=iife --target=es2020 \
    --banner:js="/* CodeMirror 6 (MIT: editor.LICENSE.txt), made by book/editor/bundle.sh from $digest */" \
    --outfile="$out/editor.min.js"
for licence in node_modules/*/LICENSE node_modules/@*/*/LICENSE; do
    name=${licence#node_modules/}
    printf '==== %s ====\n\n%s\n\n' "${name%/LICENSE}" "$(cat "$licence")"
done >"$out/editor.LICENSE.txt"

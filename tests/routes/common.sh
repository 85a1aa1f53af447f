# What the scripts in this folder share. Each tries one way of installing, in a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/../.."

root=$PWD
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# Write the compendium into a folder as an archive unpacks: no .git, and one date on every file.
unpack() {
    "$root/.venv/bin/nearreg" reproduce --no-build "$1" > /dev/null
    cp "$root"/figures/*.{pdf,png} "$1/figures"
    cp "$root"/notebooks/*.ipynb "$1/notebooks"
    cp "$root"/paper/*.pdf "$1/paper"
    cp "${2:-$root/workflow/config.yaml}" "$1/workflow/config.yaml"
    find "$1" -exec touch -t 202001010000 {} +
}

# Run a command, and show what it said unless it succeeds and says these words.
expect() {
    local words=$1
    shift
    "$@" &> "$folder/log" && grep -q "$words" "$folder/log" || { cat "$folder/log"; exit 1; }
}

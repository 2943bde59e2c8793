#!/bin/sh
# Plays an ERP against a running daemon, with two examples: demo.sh PROGRAM FOLDER.
set -eu

program=$1
folder=$2
database=$folder/haulplan.db

step() { printf '\n== %s\n' "$1"; }
haulplan() { "$program" "$@" --db "$database" --config /dev/null; }
sql() { sqlite3 -batch -bail -init /dev/null -cmd '.timeout 5000' "$database" "$@"; }

# Runs a command until it succeeds, for at most half a minute.
await() {
    tries=300
    until "$@" >/dev/null 2>&1; do
        tries=$((tries - 1))
        [ "$tries" -gt 0 ] || { echo "demo: gave up waiting for: $*" >&2 && exit 1; }
        sleep 0.1
    done
}

is_finished() { [ "$(sql "SELECT count(*) FROM batches WHERE status IN ('ready', 'solving')")" = 0 ]; }

mkdir -p "$folder"
rm -f "$database" "$database"-*

step 'The daemon starts on an empty database'
haulplan init
"$program" daemon --db "$database" --config /dev/null &
daemon=$!
trap 'kill "$daemon"' EXIT
trap 'exit 1' INT TERM
await haulplan status

step 'An ERP inserts costs, trucks and orders: sqlite3 < sql/examples/mining.sql'
sql <sql/examples/mining.sql
await is_finished

step 'A reporting tool reads the plan'
query='SELECT vehicle, loads, loaded_cost, positioning_cost, empty_cost, total_cost FROM routes'
echo "$query"
sql -header -column "$query" | sed 's/ *$//'

step 'haulplan show mining --summary'
haulplan show mining --summary

step "haulplan report mining --output $folder/report.html"
haulplan report mining --output "$folder/report.html"

step 'Opening hours, bays, shifts and breaks: sqlite3 < sql/examples/border.sql'
sql <sql/examples/border.sql
await is_finished

step 'haulplan show border'
haulplan show border

step "haulplan report border --output $folder/border.html"
haulplan report border --output "$folder/border.html"

trap - EXIT
kill "$daemon"
wait "$daemon"
echo "Open $folder/report.html and $folder/border.html in a browser."

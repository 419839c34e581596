#!/usr/bin/env bash
# Opens rolling backtests' pages in headless Chromium, wide and narrow. Needs `matchplan` on PATH.
set -euo pipefail
checker=$(cd "$(dirname "$0")" && pwd)/report.html
examples=$(cd "$(dirname "$0")/../examples" && pwd)

if ! command -v chromium >/dev/null; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends chromium >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$checker" .

# page NAME LOG OPTIONS...: fits the log's first days, and reports on the rest as NAME.html.
page() {
  matchplan fit "$2" --after-job stay --to 2025-01-17 -o "$1.json" "${@:3}"
  matchplan plan "$1.json" -o "$1.plan"
  matchplan backtest "$1.json" "$1.plan" "$2" --from 2025-01-18 --report "$1.html"
} >/dev/null 2>>messages

trap 'cat messages >&2' ERR
matchplan generate trips --days 16 --per-day 150 --vehicles 3 --wheelchair-share 0.1 \
  -o trips.csv --zones zones.csv --fleet fleet.csv
sed -i '1s/$/,has/; 2s/$/,wheelchair/; 3,$s/$/,/' fleet.csv
matchplan generate calls --days 16 -o calls.csv
cp "$examples"/service/{stations,priorities}.csv .
matchplan generate sessions --days 16 -o sessions.csv --fleet chargers.csv
# Ids that would add an element, close one, or stretch the page.
long=$(printf 'W%.0s' {1..120})
sed -i "s|station|<img src=x onerror=alert(1)>|g; s|old-town|</title></svg><script>1</script>|g; s|market|$long|g" \
  trips.csv calls.csv zones.csv fleet.csv
sed -i "s|urgent|$long|; s|Central|<img src=x>|" calls.csv priorities.csv stations.csv
awk -F, 'NR > 1 { id[NR] = $1; north[NR] = 111 * $2; east[NR] = 71 * $3 }
  END {
    print "from,to,seconds,km"
    for (a = 2; a <= NR; a++) for (b = 2; b <= NR; b++) {
      km = sqrt((north[a] - north[b]) ^ 2 + (east[a] - east[b]) ^ 2)
      printf "%s,%s,%d,%.2f\n", id[a], id[b], 144 * km, km
    }
  }' zones.csv >travel.csv
page map trips.csv --fleet fleet.csv --zones zones.csv --speed-kmh 25
page no-map trips.csv --fleet fleet.csv --travel travel.csv
page site sessions.csv --fleet chargers.csv
page service calls.csv --fleet "$examples/service/fleet.csv" --zones zones.csv --speed-kmh 35 \
  --stations stations.csv --priorities priorities.csv --send-nearest --never-decline --max-wait 1800

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync --user-data-dir="$work/profile" --allow-file-access-from-files)
# Chromium does not start as root with its sandbox.
[ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
timeout 120 chromium "${flags[@]}" --dump-dom "file://$work/report.html" >dom 2>>messages
verdict=$(sed -n 's|.*<output>\(.*\)</output>.*|\1|p' dom)
echo "${verdict:-Chromium gave no verdict}"
[ "$verdict" = "12 views are sound" ]

#!/usr/bin/env bash
# Prints a day of events for `matchplan run`, from a log with the columns of examples/city/trips.csv.
#
#   day.sh TRIPS FLEET DATE
#
# Each trip is a request. Vehicles take turns to ask where to wait, to report, and to break down.
set -euo pipefail
awk -F, -v OFS=, -v day="$3" '
  BEGIN { print "time,event,vehicle,job,from,to,value,seconds,except" }
  FNR == 1 { next }
  NR == FNR { id[fleet++] = $1; next }
  index($1, day) == 1 {
    n++
    print $1, "request", "", "", $2, $3, $4, $5, n % 9 ? "" : id[n % fleet] "|" id[(n + 1) % fleet]
    print $1, "idle", id[n % fleet], "", "", "", "", "", ""
    if (n % 11 == 0) print $1, "free", id[n / 11 % fleet], "", "", n % 2 ? $3 : "", "", n % 3 * 60, ""
    if (n % 50 == 0) print $1, n % 100 ? "offline" : "online", id[0], "", "", "", "", "", ""
  }' "$2" "$1"

#!/usr/bin/env bash
# Writes zones.csv, fleet.csv and trips.csv of a synthetic city into a folder: 263 zones, 40 cabs,
# and two weeks from 2025-01-06 of 2,160 trips a day, most of them around two centres.
set -euo pipefail
cd "$1"
awk -v OFS=, '
  # Each awk has a generator of its own, so this one keeps the city the same everywhere.
  function random() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
  function near(at, spread) { at = int(at + 0.5 + spread * (random() + random() - 1)); return at < 0 ? 0 : at > 15 ? 15 : at }
  function busy() { return random() < 0.7 ? 16 * near(5, 2) + near(5, 2) : 16 * near(11, 4) + near(10, 4) }
  BEGIN {
    seed = 20250106
    print "zone,lat,lon" >"zones.csv"
    for (z = 0; z < 263; z++) printf "z%d,%.4f,%.4f\n", z, 50 + int(z / 16) * 0.0126, 10 + z % 16 * 0.0196 >"zones.csv"
    print "id,zone" >"fleet.csv"
    for (v = 0; v < 40; v++) print "cab-" v, "z" busy() >"fleet.csv"
    print "pickup_time,pickup_zone,dropoff_zone,fare,duration" >"trips.csv"
    for (day = 6; day < 20; day++) for (n = 0; n < 2160; n++) {
      second = int(40 * (n + random()))
      second += int(9000 * sin(second / 86400 * 6.2831853))
      from = random() < 0.9 ? busy() : int(263 * random())
      to = random() < 0.15 ? int(263 * random()) : 16 * near(int(from / 16), 3) + near(from % 16, 3)
      km = 0.7 + 1.4 * sqrt((int(from / 16) - int(to / 16)) ^ 2 + (from % 16 - to % 16) ^ 2)
      printf "2025-01-%02d %02d:%02d:%02d,z%d,z%d,%.2f,%d\n", day, second / 3600, second / 60 % 60, second % 60,
        from, to, (3 + 2 * km) * (0.5 + random()), 120 + 150 * km >"trips.csv"
    }
  }'

"""Rolling plans on the benchmark of Enders, Harrison, Pavone and Schiffer (L4DC 2023).

    enders.py FOLDER [test|validation]

FOLDER is `data/` of github.com/tumBAIS/HybridMADRL-AMoD, with `data_5_small_zones` of
github.com/tumBAIS/GR-MADRL-AMoD added. An episode is an hour of Manhattan's requests, in minutes.
A vehicle holds up to two requests, takes at most one a minute, must arrive within five minutes, pays
4.50 for each km, and loses a minute boarding where it stands idle. Idle vehicles do not move.

This script keeps the accounts, and `matchplan run` decides each request alone as it comes.
"""

import csv
import subprocess
import sys
import tempfile
from collections import Counter, namedtuple
from pathlib import Path
from statistics import mean

from common import BINARY, header, row, run

COST_PER_KM, WAIT_MINUTES = 4.5, 5
# For each map, the most requests in a minute, and the best published gain for each size of fleet.
SETTINGS = {
    "5_small": (10, {15: 2.5}),
    "11_small": (24, {6: 2.8, 8: 3.0, 16: 5.4, 18: 2.8, 24: 3.5, 40: 0.7, 80: 1.8}),
    "38_large": (20, {50: 1.6, 100: 2.4, 150: 3.7, 250: 3.4}),
}

Road = namedtuple("Road", "minutes km fare")
Request = namedtuple("Request", "minute origin destination minutes value")


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def read_roads(folder):
    roads = {}
    for edge in table(folder / "graph(dt_60s).csv"):
        origin, destination = int(edge["origin_ID"]), int(edge["destination_ID"])
        roads[origin, origin] = Road(0, 0.0, 0.0)
        roads[origin, destination] = Road(int(edge["travel_time"]), float(edge["distance"]) / 1000, float(edge["fare"]))
    return roads


def read_episodes(folder, split, roads, most):
    episodes = {}
    for date in sorted(line[f"{split}_dates"] for line in table(folder / f"{split}_dates.csv")):
        requests, seen = episodes.setdefault(date, []), Counter()
        for trip in table(folder / "trip_data" / f"trips_{date}.csv"):
            minute, ends = int(trip["pickup_time"]) // 60, (int(trip["pickup_ID"]), int(trip["dropoff_ID"]))
            seen[minute] += 1
            if 0 <= minute < 60 and seen[minute] <= most:
                road = roads[ends]
                requests.append(Request(minute, *ends, road.minutes, road.fare - COST_PER_KM * road.km))
    return episodes


def clock(date, minute):
    return f"{date} {8 + (30 + minute) // 60:02}:{(30 + minute) % 60:02}:00"


class Vehicle:
    def __init__(self, number, zone):
        self.name, self.zone = f"v{number}", zone
        # In minutes: when its last request ends, when the one before does, and when it took the last.
        self.free, self.has_room, self.took = 0, 0, None

    def offer(self, request, roads):
        """Its profit and minute of pickup, or None if it cannot serve the request."""
        road = roads[self.zone, request.origin]
        pickup = max(self.free, request.minute) + road.minutes
        if self.took != request.minute and self.has_room <= request.minute and pickup <= request.minute + WAIT_MINUTES:
            return request.value - COST_PER_KM * road.km, pickup


class Greedy:
    """The authors' baseline: the vehicle with the shortest empty drive, if the request then pays."""

    def choose(self, date, request, fleet, roads):
        profits = {vehicle: offer[0] for vehicle in fleet if (offer := vehicle.offer(request, roads)) and offer[0] > 0}
        return max(profits, key=profits.get, default=None)

    def delay(self, date, minute, vehicle):
        pass


class Planned:
    def __init__(self, process):
        self.process = process
        print("time,event,vehicle,from,to,value,seconds,except", file=process.stdin)
        self.answers = csv.DictReader(process.stdout)

    def send(self, *cells):
        print(*cells, sep=",", file=self.process.stdin, flush=True)
        return next(self.answers)

    def choose(self, date, request, fleet, roads):
        taken = "|".join(vehicle.name for vehicle in fleet if vehicle.took == request.minute)
        trip = f"z{request.origin}", f"z{request.destination}", f"{request.value:.4f}", 60 * request.minutes
        name = self.send(clock(date, request.minute), "request", "", *trip, taken)["vehicle"]
        return fleet[int(name[1:])] if name else None

    def delay(self, date, minute, vehicle):
        self.send(clock(date, minute), "free", vehicle.name, "", "", "", 60 * (vehicle.free - minute), "")


def income(policy, episodes, stands, roads):
    total = 0.0
    for date, requests in episodes.items():
        fleet = [Vehicle(*stand) for stand in enumerate(stands)]
        for request in requests:
            if vehicle := policy.choose(date, request, fleet, roads):
                profit, pickup = vehicle.offer(request, roads)
                boards = vehicle.free <= request.minute and vehicle.zone == request.origin
                vehicle.has_room, vehicle.free = vehicle.free, pickup + boards + request.minutes
                vehicle.zone, vehicle.took = request.destination, request.minute
                total += profit
                if boards:
                    policy.delay(date, request.minute, vehicle)
    return total


def write(path, titles, rows):
    path.write_text("\n".join([titles, *(",".join(map(str, cells)) for cells in rows)]) + "\n")
    return path


def make_plan(scratch, episodes, stands, roads):
    trips = [(clock(date, r.minute), f"z{r.origin}", f"z{r.destination}", f"{r.value:.4f}", 60 * r.minutes)
             for date, requests in episodes.items() for r in requests]
    log = write(scratch / "log.csv", "pickup_time,pickup_zone,dropoff_zone,fare,duration", trips)
    drives = [(f"z{a}", f"z{b}", 60 * road.minutes, road.km) for (a, b), road in sorted(roads.items())]
    travel = write(scratch / "travel.csv", "from,to,seconds,km", drives)
    vehicles = [(f"v{number}", f"z{zone}", "08:30", "09:30") for number, zone in enumerate(stands)]
    fleet = write(scratch / "fleet.csv", "id,zone,shift_start,shift_end", vehicles)
    run("fit", log, "--fleet", fleet, "--travel", travel, "--ideal", "--after-job", "stay", "--no-moves",
        "--max-wait", 60 * WAIT_MINUTES, "--cost-per-km", COST_PER_KM, "-o", scratch / "forecast")
    run("plan", scratch / "forecast", "-o", scratch / "plan")
    return scratch / "plan"


def main(data, split="test"):
    header("Zones", "Vehicles", "Plan", "Best published")
    gains = []
    for name, (most, published) in SETTINGS.items():
        folder = Path(data) / f"data_{name}_zones"
        roads = read_roads(folder)
        zones = len({origin for origin, _ in roads})
        training, played = (read_episodes(folder, part, roads, most) for part in ("training", split))
        for vehicles, best in published.items():
            stands = [number % zones for number in range(vehicles)]
            with tempfile.TemporaryDirectory() as scratch:
                command = [BINARY, "run", make_plan(Path(scratch), training, stands, roads)]
                with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
                    planned = income(Planned(process), played, stands, roads)
                    process.stdin.close()
            gains.append((100 * (planned / income(Greedy(), played, stands, roads) - 1), best))
            row(zones, vehicles, *(f"{gain:+.1f}%" for gain in gains[-1]))
    row("Mean", "", *(f"{mean(column):+.1f}%" for column in zip(*gains)))


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)

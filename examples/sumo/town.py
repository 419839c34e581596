"""A synthetic town: roads that SUMO generates, and riders who mostly start near its centre."""

import math
import random
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import libsumo
import sumo

Point = tuple[float, float]

OPENS, CLOSES = 7 * 3600, 12 * 3600
PATIENCE = 600
COST_PER_KM = 0.4
METRES_A_DEGREE = 111_195


@dataclass
class Rider:
    """A request between two roads, and what became of it. Times are seconds after midnight."""

    id: str
    asked: int
    origin: str
    destination: str
    km: float
    was_booked: bool = False
    cab: str | None = None
    picked_up: int | None = None
    dropped_off: int | None = None

    @property
    def fare(self) -> float:
        return round(3 + 1.8 * self.km, 2)


@cache
def route(start: str, end: str) -> tuple[float, float]:
    """The seconds at the speed limit and the km of SUMO's own route between two roads."""
    found = libsumo.simulation.findRoute(start, end)
    return found.travelTime, found.length / 1000


def degrees(x: float, y: float) -> Point:
    """The town lies on the equator, where a degree is as long either way."""
    return y / METRES_A_DEGREE, 10 + x / METRES_A_DEGREE


class Town:
    def __init__(self, folder: Path) -> None:
        self.network = folder / "town.net.xml"
        options = "--rand --rand.iterations 200 --rand.min-distance 250 --rand.max-distance 500"
        options += " --default.speed 11 --seed 1"
        netgenerate = Path(sumo.SUMO_HOME, "bin", "netgenerate")
        subprocess.run(
            [netgenerate, *options.split(), "-o", self.network], capture_output=True, check=True
        )
        self.start()
        roads = [road for road in libsumo.edge.getIDList() if not road.startswith(":")]
        self.middles = {road: libsumo.lane.getLength(f"{road}_0") / 2 for road in roads}
        self.points: dict[str, Point] = {
            road: degrees(*libsumo.simulation.convert2D(road, middle))
            for road, middle in self.middles.items()
        }
        latitudes, longitudes = zip(*self.points.values(), strict=True)
        centre = sum(latitudes) / len(roads), sum(longitudes) / len(roads)
        metres = (METRES_A_DEGREE * math.dist(it, centre) for it in self.points.values())
        self.pull = [math.exp(-distance / 900) for distance in metres]

    def start(self, *options: str) -> None:
        """Begins a morning in SUMO, with no vehicles."""
        common = f"--begin {OPENS} --no-step-log --no-warnings --routing-algorithm CH"
        # Routes go by the speed limits, so the router is prepared only once.
        common += " --device.rerouting.adaptation-interval 0"
        libsumo.close()
        libsumo.start(["sumo", "--net-file", str(self.network), *common.split(), *options])

    def road_at(self, point: Point) -> str:
        return min(self.points, key=lambda road: math.dist(self.points[road], point))

    def stands(self, cabs: int) -> dict[str, str]:
        roads = random.Random(0).choices(list(self.points), self.pull, k=cabs)
        return {f"cab-{number}": road for number, road in enumerate(roads, 1)}

    def riders(self, day: int) -> list[Rider]:
        """About 450 requests, with a peak at half past eight. Half go anywhere in town."""
        chance, roads, riders = random.Random(day), list(self.points), list[Rider]()
        for second in range(OPENS, CLOSES):
            an_hour = 60 + 90 * math.exp(-(((second / 3600 - 8.5) / 0.9) ** 2))
            if chance.random() < an_hour / 3600:
                (origin,) = chance.choices(roads, self.pull)
                (end,) = chance.choices(roads, chance.choice([self.pull, None]))
                if (km := route(origin, end)[1]) > 1:
                    riders.append(Rider(f"r-{len(riders)}", second, origin, end, km))
        return riders

"""One morning in SUMO. An office books the cabs, and hears what SUMO then makes of them."""

from collections import deque

import libsumo
from town import CLOSES, OPENS, PATIENCE, Rider, Town, route

STEP = 2
#: States of a reservation, and flags of a stop, in SUMO.
ASSIGNED, PARKING = 4, 1


class Office:
    """The hooks of a dispatcher. With none of its own, SUMO's algorithm gives out the cabs."""

    algorithm = "greedyClosest"

    def request(self, street: "Street", rider: Rider) -> str | None:
        """The cab to send, if any."""
        return None

    def news(self, street: "Street", event: str, rider: Rider) -> None:
        """Hears of a `pickup`, a job that is over (`free`), or a rider who left (`cancel`)."""

    def idle(self, street: "Street", cab: str) -> str | None:
        """The road on which a cab with no job should wait. Asked after a job, and each minute."""
        return None


class Street:
    def __init__(self, town: Town, cabs: int, office: Office, day: int) -> None:
        self.town, self.office, self.day, self.now = town, office, day, OPENS
        self.riders = town.riders(day)
        #: The riders that each cab has been given, in order.
        self.jobs: dict[str, list[Rider]] = {cab: [] for cab in town.stands(cabs)}
        self.active: list[Rider] = []
        taxis = f"--device.taxi.dispatch-algorithm {office.algorithm} --seed {day}"
        town.start(*taxis.split(), f"--device.taxi.dispatch-period={STEP}")
        libsumo.vehicletype.copy("DEFAULT_VEHTYPE", "taxi")
        for name, value in ("has.taxi.device", "true"), ("device.taxi.dropOffDuration", "0"):
            libsumo.vehicletype.setParameter("taxi", name, value)
        for cab, road in town.stands(cabs).items():
            libsumo.route.add(cab, [road])
            libsumo.vehicle.add(cab, cab, "taxi", departPos="free", line="taxi")

    def play(self) -> "Street":
        coming = deque(self.riders)
        while self.now < CLOSES or coming or self.active:
            self.now += STEP
            libsumo.simulationStep(self.now)
            self._follow_riders()
            while coming and coming[0].asked <= self.now:
                self._take(coming.popleft())
            if self.now % 60 == 0:
                for cab in self.jobs:
                    self._rest(cab)
        return self

    def road(self, cab: str) -> str:
        """The road that `cab` is on, or has just left for a junction."""
        return str(libsumo.vehicle.getRoute(cab)[libsumo.vehicle.getRouteIndex(cab)])

    def etas(self, rider: Rider, pace: float) -> dict[str, float]:
        """When each cab with room could be there, by SUMO's router. `pace` allows for junctions."""
        etas = {}
        for cab, jobs in self.jobs.items():
            if len(jobs) < 2:
                ahead = [(it.origin, it.destination)[it.picked_up is not None :] for it in jobs]
                roads = [self.road(cab), *sum(ahead, ()), rider.origin]
                etas[cab] = pace * sum(time for time, _ in map(route, roads, roads[1:]))
        return etas

    def empty_km(self) -> float:
        def empty(cab: str) -> float:
            occupied = libsumo.vehicle.getParameter(cab, "device.taxi.occupiedDistance")
            return float(libsumo.vehicle.getDistance(cab)) - float(occupied)

        return sum(map(empty, self.jobs)) / 1000

    def _take(self, rider: Rider) -> None:
        rider.cab = self.office.request(self, rider)
        if rider.cab:
            rider.was_booked = True
            self.jobs[rider.cab].append(rider)
        elif self.office.algorithm == "traci":
            return
        libsumo.person.add(rider.id, rider.origin, self.town.middles[rider.origin])
        libsumo.person.appendDrivingStage(rider.id, rider.destination, "taxi")
        self.active.append(rider)

    def _follow_riders(self) -> None:
        present, empty_cabs = set(libsumo.person.getIDList()), libsumo.vehicle.getTaxiFleet(0)
        reservations = {it.persons[0]: it for it in libsumo.person.getTaxiReservations(0)}
        for rider in list(self.active):
            reservation = reservations.get(rider.id)
            if rider.id not in present:
                rider.dropped_off = self.now
                self._finish("free", rider)
            elif rider.picked_up:
                continue
            elif libsumo.person.getVehicle(rider.id):
                rider.picked_up = self.now
                self.office.news(self, "pickup", rider)
            elif self.now > rider.asked + PATIENCE:
                self._remove(rider)
                self._finish("cancel", rider)
            elif reservation and reservation.state == ASSIGNED:
                rider.was_booked = True
            elif reservation and any(self.jobs[cab][:1] == [rider] for cab in empty_cabs):
                libsumo.vehicle.dispatchTaxi(rider.cab, [reservation.id])

    def _remove(self, rider: Rider) -> None:
        stops = {cab: len(libsumo.vehicle.getStops(cab)) for cab in self.jobs}
        libsumo.person.remove(rider.id)
        # SUMO cuts short the route of a cab that was on its way. With no room left to stop in, that
        # cab would drive off the end of its route and vanish.
        for cab, before in stops.items():
            if len(libsumo.vehicle.getStops(cab)) < before:
                libsumo.vehicle.changeTarget(cab, rider.destination)

    def _finish(self, event: str, rider: Rider) -> None:
        self.active.remove(rider)
        if rider.cab:
            self.jobs[rider.cab].remove(rider)
            self.office.news(self, event, rider)
            self._rest(rider.cab)

    def _rest(self, cab: str) -> None:
        road = None if self.jobs[cab] else self.office.idle(self, cab)
        if road and road != self.road(cab):
            for _ in libsumo.vehicle.getStops(cab):
                libsumo.vehicle.replaceStop(cab, 0, "")
            libsumo.vehicle.changeTarget(cab, road)
            libsumo.vehicle.setStop(cab, road, self.town.middles[road], flags=PARKING)

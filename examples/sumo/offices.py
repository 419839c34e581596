"""The two offices that are compared with SUMO's own. Both get the same times of arrival."""

from datetime import datetime, timedelta

from street import Office, Street
from town import Rider

import matchplan

FIRST_DAY = datetime(2025, 1, 6)


def moment(day: int, second: int) -> datetime:
    return FIRST_DAY + timedelta(days=day, seconds=second)


class Nearest(Office):
    """Sends the cab that can be there first, busy or not, if that takes at most `limit` seconds."""

    algorithm = "traci"

    def __init__(self, pace: float, limit: float) -> None:
        self.pace, self.limit = pace, limit

    def request(self, street: Street, rider: Rider) -> str | None:
        etas = street.etas(rider, self.pace)
        in_time = (cab for cab, eta in etas.items() if eta <= self.limit)
        return min(in_time, key=etas.__getitem__, default=None)


class Planned(Office):
    """Asks a matchplan dispatcher, and tells it all that happens."""

    algorithm = "traci"

    def __init__(self, pace: float, plan: matchplan.Plan) -> None:
        self.pace, self.fleet = pace, matchplan.Dispatcher(plan)
        self.jobs: dict[str, int | None] = {}

    def request(self, street: Street, rider: Rider) -> str | None:
        answer = self.fleet.request(
            moment(street.day, street.now),
            origin=street.town.points[rider.origin],
            destination=street.town.points[rider.destination],
            value=rider.fare,
            etas=street.etas(rider, self.pace),
        )
        self.jobs[rider.id] = answer.job
        return answer.vehicle

    def news(self, street: Street, event: str, rider: Rider) -> None:
        tell = getattr(self.fleet, event)
        tell(moment(street.day, street.now), rider.cab, self.jobs[rider.id])

    def idle(self, street: Street, cab: str) -> str | None:
        now = moment(street.day, street.now)
        self.fleet.position(now, cab, street.town.points[street.road(cab)])
        target = self.fleet.idle(now, cab).to_coordinates
        return street.town.road_at(target) if target else None

"""Logs mornings in SUMO, plans from them, and plays unseen mornings under three dispatchers."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd
from offices import Nearest, Planned, moment
from scipy import stats
from street import Office, Street
from town import COST_PER_KM, PATIENCE, Town, route

import matchplan

#: So many cabs serve nearly every request, and their log holds the whole demand.
AMPLE_FLEET = 40
#: The limits on the wait that the nearest-vehicle rule is tuned over.
LIMITS = (180, 300, 420, 540)


def log(town: Town, days: range) -> pd.DataFrame:
    """The trips of `days`, timed as SUMO's taxis drove them."""
    rows = [
        (
            *(it and moment(day, it) for it in (rider.asked, rider.picked_up, rider.dropped_off)),
            *town.points[rider.origin],
            *town.points[rider.destination],
            *(rider.fare, rider.km, route(rider.origin, rider.destination)[0]),
        )
        for day in days
        for rider in Street(town, AMPLE_FLEET, Office(), day).play().riders
    ]
    columns = "request_time pickup_time end_time lat lon to_lat to_lon fare km free_flow"
    return pd.DataFrame(rows, columns=columns.split())


def score(town: Town, cabs: int, office: Office, day: int) -> dict[str, float]:
    """A fare counts only if the cab came in time. Otherwise the rider has left."""
    street = Street(town, cabs, office, day).play()
    fares = [rider.fare for rider in street.riders if rider.picked_up]
    return {
        "income": sum(fares) - COST_PER_KM * street.empty_km(),
        "requests": len(street.riders),
        "served": len(fares),
        "late": sum(rider.was_booked and not rider.picked_up for rider in street.riders),
        "empty km": street.empty_km(),
    }


def compare(town: Town, cabs: int, logged: range, tuning: range, unseen: range) -> None:
    trips = log(town, logged)
    stands = [(cab, *town.points[road]) for cab, road in town.stands(cabs).items()]
    fleet = pd.DataFrame(stands, columns=["id", "lat", "lon"])
    rules = {"after_job": "stay", "max_wait": PATIENCE, "cost_per_km": COST_PER_KM}
    forecast = matchplan.fit(trips, fleet.assign(shift_start="07:00", shift_end="12:01"), **rules)
    plan = matchplan.plan(forecast)
    foreseen = matchplan.backtest(forecast, plan, log(town, unseen))

    durations = (trips["end_time"] - trips["pickup_time"]).dt.total_seconds()
    pace = float((durations / trips["free_flow"]).median())
    rules_to_try = [Nearest(pace, limit) for limit in LIMITS]
    nearest = max(
        rules_to_try, key=lambda it: sum(score(town, cabs, it, d)["income"] for d in tuning)
    )

    played = {
        "plan": pd.DataFrame(score(town, cabs, Planned(pace, plan), day) for day in unseen),
        "nearest": pd.DataFrame(score(town, cabs, nearest, day) for day in unseen),
        "greedyClosest": pd.DataFrame(score(town, cabs, Office(), day) for day in unseen),
    }
    print(f"{cabs} cabs in SUMO: the means of {len(unseen)} unseen mornings")
    print(pd.DataFrame({name: days.mean() for name, days in played.items()}).T.round(1))
    print(f"The nearest-vehicle rule's limit is {nearest.limit} s.")
    for rival in ("nearest", "greedyClosest"):
        ours, theirs = played["plan"]["income"], played[rival]["income"]
        low, high = stats.ttest_rel(ours, theirs).confidence_interval() / theirs.mean()
        gain = ours.mean() / theirs.mean() - 1
        print(f"The plan earns {gain:+.1%} against {rival} (95%: {low:+.1%} to {high:+.1%}).")
    for name in ("plan", "greedy", "simple_rule"):
        print(f"The backtest foresaw {getattr(foreseen, name) / len(unseen):.1f} for {name}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cabs", type=int, default=12)
    parser.add_argument("--logged", type=int, default=14, help="days to plan from")
    parser.add_argument("--unseen", type=int, default=10, help="days to compare on")
    parser.add_argument("--tuning", type=int, default=4, help="logged days to tune the rival on")
    options = parser.parse_args()
    days = range(options.logged + options.unseen)
    logged, unseen = days[: options.logged], days[options.logged :]
    with tempfile.TemporaryDirectory() as folder:
        compare(Town(Path(folder)), options.cabs, logged, logged[: options.tuning], unseen)


if __name__ == "__main__":
    main()

import csv
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import pandas as pd
import pytest
from conftest import CITY, command

import matchplan

EIGHT = datetime(2024, 2, 1, 8)


def after(seconds):
    return EIGHT + timedelta(seconds=seconds)


@pytest.fixture(scope="module")
def small(town):
    return town()


def test_a_day_of_requests_is_answered_as_by_the_command(plan, tmp_path):
    trips = pd.read_csv(CITY / "trips.csv", parse_dates=["pickup_time"])[:300]
    trips.columns = ["time", "from", "to", "value", "seconds"]
    plan.save(tmp_path / "plan")
    printed = command("run", tmp_path / "plan", input=trips.to_csv(index=False))
    fleet, reasons = matchplan.Dispatcher(tmp_path / "plan"), set()
    rows = csv.DictReader(printed.splitlines())
    for (now, origin, to, value, seconds), row in zip(trips.to_numpy(), rows, strict=True):
        answer = fleet.request(now, origin=origin, destination=to, value=value, seconds=seconds)
        for field in ("vehicle", "job", "reason", "wait", "note"):
            found = getattr(answer, field)
            assert ("" if found is None else str(found)) == row[field]
        assert answer.surplus == (float(row["surplus"]) if row["surplus"] else None)
        reasons.add(answer.reason)
    assert len(reasons) > 1


def test_every_event_reaches_the_ledger(small):
    fleet = matchplan.Dispatcher(small)
    first = fleet.request(EIGHT, origin=1, needs="ramp", key=7, value=float("nan"))
    assert (first.vehicle, first.job, first.wait) == ("van", 1, 300)
    assert fleet.request(EIGHT, origin=1.0, key="7").note == "repeat"
    told = {"destination": (40.02, 10), "seconds": timedelta(minutes=10)}
    assert fleet.pickup(after(200), "van", 1, **told).note == "taken"
    status = fleet.status(after(210), "van")
    assert (status.state, status.at, status.to) == ("aboard", "1", "2")
    assert [job.ends.isoformat() for job in status.jobs] == ["2024-02-01T08:13:20+01:00"]

    assert fleet.request(after(220), origin="2", etas={"cab": 45}).wait == 45
    assert fleet.cancel(after(230), "cab", 2).note == "taken"
    assert fleet.request(after(240), origin="1", except_=["cab"]).note == "excepted"
    assert fleet.position(after(250), "cab", "2").note == "taken"
    assert fleet.assign(after(260), "cab").reason == "assigned"
    assert fleet.status(after(260), "cab").jobs[0].origin == "2"
    assert fleet.idle(after(270), "cab").reason == "busy"
    assert fleet.free(after(280), "cab", 3).note == "taken"
    assert fleet.offline(after(290), "cab").note == "taken"
    assert fleet.idle(after(290), "cab").reason == "off-duty"
    assert repr(fleet.online(after(300), "cab")) == "Answer(vehicle='cab', note='taken')"


@pytest.mark.parametrize(
    "now",
    [
        EIGHT,
        datetime(2024, 2, 1, 7, tzinfo=timezone.utc),
        pd.Timestamp("2024-02-01 02:00", tz="America/New_York"),
        pd.Timestamp(EIGHT).to_datetime64(),
        "2024-02-01 08:00",
        1706770800.5,
    ],
)
def test_each_form_of_a_time_is_the_same_moment(small, now):
    fleet = matchplan.Dispatcher(small)
    fleet.request(now, origin=1)
    assert fleet.status(now, "cab").jobs[0].pickup.timestamp() == 1706770800


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda it: it.request(EIGHT, origin="3"), matchplan.Error, 'no place "3"'),
        (lambda it: it.request(EIGHT), matchplan.Error, "origin"),
        (lambda it: it.request(EIGHT, origin=1, to=2), TypeError, "destination"),
        (lambda it: it.request(EIGHT, origin=1, value=float("inf")), matchplan.Error, "value"),
        (lambda it: it.request(EIGHT, origin=1, seconds=-1), matchplan.Error, "from 0"),
        (lambda it: it.request(EIGHT, origin=(91, 0)), matchplan.Error, "90 degrees"),
        (lambda it: it.request(None, origin=1), TypeError, "now"),
        (lambda it: it.request(1e300, origin=1), matchplan.Error, "1970 to 2105"),
        (lambda it: it.free(EIGHT, "cap"), matchplan.Error, 'did you mean "cab"'),
        (lambda it: it.cancel(EIGHT, "cab", 0), matchplan.Error, "whole number"),
        (lambda it: it.switch_plan(b"not a plan"), matchplan.Error, "not a usable plan"),
    ],
)
def test_a_bad_call_raises_and_changes_nothing(small, call, error, message):
    fleet = matchplan.Dispatcher(small)
    with pytest.raises(error, match=message):
        call(fleet)
    assert fleet.request(EIGHT, origin=1).job == 1


def test_a_booking_and_its_record_outlast_a_kill_and_a_change_of_plans(small, town, tmp_path):
    small.save(tmp_path / "plan")
    script = (
        "import matchplan, os\n"
        "fleet = matchplan.Dispatcher('plan', journal='ledger', record='log.csv')\n"
        "fleet.request('2024-02-01 08:00', origin=1, key='r-1')\n"
        "os.kill(os.getpid(), 9)"
    )
    killed = subprocess.run([sys.executable, "-c", script], cwd=tmp_path)
    assert killed.returncode == -signal.SIGKILL

    files = {"journal": tmp_path / "ledger", "record": tmp_path / "log.csv"}
    larger = town("bus,2,\nvan,2,ramp\ncab,2,\n")
    with matchplan.Dispatcher(small, **files) as fleet:
        with pytest.raises(OSError, match="another dispatcher"):
            matchplan.Dispatcher(small, **files)
        with pytest.warns(matchplan.InputWarning, match="new to the ledger.*bus"):
            fleet.switch_plan(larger)
        again = fleet.request(after(5), origin=1, key="r-1")
        assert (again.vehicle, again.job, again.note) == ("cab", 1, "repeat")
        fleet.free(after(600), "cab", 1, value=18.5)
    with pytest.raises(matchplan.Error, match="closed"):
        fleet.idle(after(600), "cab")
    trips = pd.read_csv(files["record"])[["key", "outcome", "value"]]
    assert trips.to_numpy().tolist() == [["r-1", "served", 18.5]]


def test_threads_that_share_a_dispatcher_book_each_key_once(town):
    fleet = matchplan.Dispatcher(town("".join(f"cab-{n},1,\n" for n in range(20))))
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda n: fleet.request(EIGHT, origin=1, key=n // 5), range(100))
        assert sorted(answer.job for answer in answers) == sorted([*range(1, 21)] * 5)

import json
import os
import signal
import threading
import time
from datetime import date, timedelta

import pandas as pd
import polars as pl
import pytest
from conftest import CITY, SETTINGS, command

import matchplan

TRIPS, FLEET, ZONES = (CITY / f"{name}.csv" for name in ("trips", "fleet", "zones"))
LATER = {"from_": date(2025, 1, 27), "to": pd.Timestamp("2025-01-28")}


def demand(forecast):
    stored = json.loads(bytes(forecast))
    return [stored[part] for part in ("days", "vehicles", "places")]


def typed_frame():
    trips = pd.read_csv(TRIPS, parse_dates=["pickup_time"], index_col="pickup_time")
    trips["duration"] = pd.to_timedelta(trips["duration"], unit="s")
    return trips.astype({"pickup_zone": "category"})


def mixed_frame():
    trips = pd.read_csv(TRIPS)
    return trips.assign(remark=[1, "one"] + [None] * (len(trips) - 2))


def test_the_stages_give_what_the_command_does(forecast, plan, tmp_path):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in SETTINGS.items()]
    command("fit", TRIPS, "--fleet", FLEET, "--zones", ZONES, *flags, "-o", tmp_path / "f")
    assert (tmp_path / "f").read_bytes() == bytes(forecast)
    command("plan", tmp_path / "f", "-o", tmp_path / "p")
    assert (tmp_path / "p").read_bytes() == bytes(plan)

    dates = ["--from=2025-01-27", "--to=2025-01-28"]
    printed = json.loads(command("backtest", "f", "p", TRIPS, *dates, "--json", cwd=tmp_path))
    result = matchplan.backtest(forecast, plan, TRIPS, **LATER)
    for field in ("plan", "greedy", "simple_rule", "requests"):
        assert getattr(result, field) == printed[field] > 0


@pytest.mark.parametrize(
    ("trips", "read"),
    [
        (typed_frame, pd.read_csv),
        (mixed_frame, pd.read_csv),
        (lambda: [pd.read_csv(TRIPS)[:300], pd.read_csv(TRIPS)[300:]], pd.read_csv),
        (lambda: pl.read_csv(TRIPS, try_parse_dates=True), pl.read_csv),
        (lambda: pl.scan_csv(TRIPS), pl.scan_csv),
    ],
)
def test_frames_give_what_their_files_do(forecast, trips, read):
    fitted = matchplan.fit(trips(), fleet=read(FLEET), zones=read(ZONES), **SETTINGS)
    assert demand(fitted) == demand(forecast)


def test_keywords_take_pythons_own_values():
    fleet = pd.read_csv(FLEET).rename(columns={"id": "Plate"})
    options = {"fleet_columns": {"id": "Plate"}, "max_wait": timedelta(minutes=7), "travel": None}
    flags = {"no_moves": True, "never_decline": False}
    fitted = matchplan.fit(TRIPS, fleet, zones=ZONES, **options, **flags, **SETTINGS)
    rules = json.loads(bytes(fitted))["rules"]
    assert (rules["max_wait"], rules["moves"], rules["never_decline"]) == (420, False, False)
    assert "cost_per_km=COST" in matchplan.fit.__doc__


@pytest.mark.parametrize("library", [pd, pl])
def test_a_backtest_has_tables_of_the_callers_library_and_a_report(forecast, plan, library):
    result = matchplan.backtest(forecast, plan, library.read_csv(TRIPS), **LATER)
    assert isinstance(result.days, library.DataFrame)
    assert list(result.days["day"]) == ["2025-01-27", "2025-01-28"]
    assert result.hours["plan"].sum() == pytest.approx(result.plan)
    assert "<svg" in result.to_html() and "&lt;svg" in result._repr_html_()
    assert "greedy" in repr(result) and "requests" in dir(result)


def test_forecasts_and_plans_are_saved_and_loaded(forecast, plan, tmp_path):
    for result in (forecast, plan):
        result.save(tmp_path / "saved")
        assert bytes(type(result).load(tmp_path / "saved")) == bytes(result)
    assert matchplan.Plan.load(tmp_path / "saved").vehicles == 5
    with pytest.raises(matchplan.Error, match=r"trips\.csv"):
        matchplan.Plan.load(TRIPS)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"max_wiat": 1}, TypeError, "did you mean 'max_wait'"),
        ({"no_moves": "no"}, TypeError, "True or False"),
        ({"after_job": "fly"}, matchplan.Error, "'fly' for 'after_job'.*stay, return"),
        ({"max_km": 3}, matchplan.Error, "^max_km suits only day plans"),
        ({"zones": "nowhere.csv"}, FileNotFoundError, "nowhere.csv"),
        ({"fleet": pd.DataFrame({"id": ["cab"], "zone": ["moon"]})}, matchplan.Error, "^fleet: "),
    ],
)
def test_bad_input_raises_the_librarys_message_in_pythons_terms(options, error, message):
    with pytest.raises(error, match=message):
        matchplan.fit(TRIPS, **{"fleet": FLEET, "zones": ZONES, **SETTINGS, **options})


def test_warnings_are_pythons_and_point_at_the_caller(capfd):
    with pytest.warns(matchplan.InputWarning, match="one day") as caught:
        matchplan.fit(TRIPS, FLEET, zones=ZONES, **{**SETTINGS, "to": "2025-01-06"})
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def ctrl_c():
    """A shell starts background jobs with Ctrl-C ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work(forecast, ctrl_c):
    shares, has_begun = [], threading.Event()

    def listen(_task, share):
        shares.append(share)
        has_begun.set()

    def interrupt():
        has_begun.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        matchplan.plan(forecast, progress=listen)
    assert shares and shares[-1] < 1
    # No handler of the command's own is left to end the process at the next one.
    with pytest.raises(KeyboardInterrupt):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(10)

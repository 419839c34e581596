import subprocess
import sys
from pathlib import Path

import pytest

import matchplan

CITY = Path(__file__).parents[3] / "examples" / "city"
SETTINGS = {"after_job": "stay", "speed_kmh": 25, "cost_per_km": 0.3, "to": "2025-01-09"}


def command(*arguments, **options):
    """What the installed command prints."""
    program = Path(sys.executable).with_name("matchplan")
    ran = subprocess.run([program, *arguments], capture_output=True, text=True, **options)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.fixture(scope="session")
def forecast():
    trips, fleet, zones = (CITY / f"{name}.csv" for name in ("trips", "fleet", "zones"))
    return matchplan.fit(trips, fleet, zones=zones, **SETTINGS)


@pytest.fixture(scope="session")
def plan(forecast):
    return matchplan.plan(forecast)


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """Makes a plan for two zones, 300 s apart, whose answers follow from the rules alone."""
    folder = tmp_path_factory.mktemp("town")
    days = "".join(f"2024-01-0{day} 09:00:17,1,2,20,600\n" for day in (1, 2, 3))
    (folder / "trips").write_text(f"pickup_time,pickup_zone,dropoff_zone,fare,duration\n{days}")
    (folder / "travel").write_text("from,to,seconds\n1,2,300\n2,1,300\n1,1,0\n2,2,0\n")
    (folder / "zones").write_text("id,lat,lon\n1,40,10\n2,40.02,10\n")

    def make(fleet="cab,1,\nvan,2,ramp\n"):
        (folder / "fleet").write_text(f"id,zone,has\n{fleet}")
        files = {name: folder / name for name in ("trips", "fleet", "zones", "travel")}
        rules = {"after_job": "stay", "never_decline": True, "no_moves": True, "drive_spread": 0}
        return matchplan.plan(matchplan.fit(**files, **rules, time_zone="Europe/Oslo"))

    return make

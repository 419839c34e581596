"""From a log of trips to a forecast, a plan and a backtest."""

import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from . import _frames
from ._command import command, describe
from ._results import Backtest, FilePath, Forecast, Plan

Table: TypeAlias = _frames.Frame | FilePath
Stage = TypeVar("Stage", bound=Callable[..., object])

KEYWORDS = """\
`progress` is True, False, or a function of the task and the share of it that is done. By default a
bar shows in a terminal or a notebook. The other keywords are the flags of `matchplan {name}`:"""


def _with_keywords(stage: Stage) -> Stage:
    name = stage.__name__
    stage.__doc__ = f"{inspect.getdoc(stage)}\n\n{KEYWORDS.format(name=name)}\n\n{describe(name)}"
    return stage


@_with_keywords
def fit(trips: Table | Sequence[Table], fleet: Table, **options: Any) -> Forecast:
    """Makes a forecast from a log of trips. With `after_job`, it is for a rolling plan."""
    with command("fit") as fitting:
        printed = fitting.run(fitting.log(trips), {"fleet": fleet, **options}, "forecast")
        content = (fitting.folder / "forecast").read_bytes()
    return Forecast(printed, content, _frames.library_of(trips))


@_with_keywords
def plan(forecast: Forecast | FilePath, **options: Any) -> Plan:
    """Makes a plan from a forecast."""
    with command("plan") as planning:
        printed = planning.run([planning.file("forecast", forecast)], options, "plan")
        return Plan(printed, (planning.folder / "plan").read_bytes())


@_with_keywords
def backtest(
    forecast: Forecast | FilePath,
    plan: Plan | FilePath,
    trips: Table | Sequence[Table],
    **options: Any,
) -> Backtest:
    """Plays logged days under a plan, beside greedy and the best simple rule."""
    with command("backtest") as testing:
        files = [testing.file("forecast", forecast), testing.file("plan", plan)]
        report = options["report"] = options.get("report") or testing.folder / "report"
        printed = testing.run([*files, *testing.log(trips)], options)
        return Backtest(printed, Path(report).read_bytes(), _frames.library_of(trips))

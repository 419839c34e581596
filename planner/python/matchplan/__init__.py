"""Decides which vehicle serves each arriving request, and where idle vehicles wait.

`fit` makes a forecast from a log of trips, `plan` makes a plan from that, `backtest` plays the plan
on other days, and a `Dispatcher` runs it live. Tables are pandas or polars frames, or paths.
"""

from ._native import VERSION, Answer, Dispatcher, Error, InputWarning, Job, Status
from ._results import Backtest, Forecast, Plan
from ._stages import backtest, fit, plan

__version__ = VERSION
__all__ = [
    "Answer",
    "Backtest",
    "Dispatcher",
    "Error",
    "Forecast",
    "InputWarning",
    "Job",
    "Plan",
    "Status",
    "backtest",
    "fit",
    "plan",
]

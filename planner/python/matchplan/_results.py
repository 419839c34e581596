"""What `fit`, `plan` and `backtest` give."""

import html
import os
from pathlib import Path
from typing import Any, TypeAlias

from . import _frames, _native
from ._command import Printed, command

FilePath: TypeAlias = str | os.PathLike[str]


class Result:
    """Shows as the command's text. Its attributes are the fields of the command's `--json`, in
    which each table is a data frame."""

    def __init__(self, printed: Printed, content: bytes, library: str | None = None) -> None:
        self._printed, self._content, self._library = printed, content, library

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._printed.fields:
            raise AttributeError(f"this {type(self).__name__} has no {name!r}")
        value = self._printed.fields[name]
        is_table = isinstance(value, list) and value and all(type(row) is dict for row in value)
        return _frames.table(value, self._library) if is_table else value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._printed.fields]

    def __repr__(self) -> str:
        return self._printed.text.rstrip()

    def to_dict(self) -> dict[str, Any]:
        """The fields, as the command's `--json` has them."""
        return dict(self._printed.fields)

    def save(self, path: FilePath) -> None:
        """Writes the forecast, the plan or the HTML report. If that fails, an old file stays."""
        _native.write_file(path, self._content)


class Forecast(Result):
    """What `fit` found in a log: the setting, and the demand to plan for."""

    @classmethod
    def load(cls, path: FilePath) -> "Forecast":
        """Reads a forecast, which `plan` and `backtest` then check. It has no fields."""
        return cls(Printed(f"The forecast in {os.fspath(path)}", {}), Path(path).read_bytes())

    def __bytes__(self) -> bytes:
        return self._content


class Plan(Result):
    """A plan, for a `Dispatcher` or a device."""

    @classmethod
    def load(cls, path: FilePath) -> "Plan":
        """Reads and checks a plan. Its fields are those of `matchplan inspect`."""
        with command("inspect") as inspect:
            return cls(inspect.run([os.fspath(path)], {}), Path(path).read_bytes())

    def __bytes__(self) -> bytes:
        return self._content


class Backtest(Result):
    """What a plan earned on logged days, beside the baselines. A notebook shows its report."""

    def to_html(self) -> str:
        """The report, as a self-contained page."""
        return self._content.decode()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles and the notebook's leave each other alone.
        style = "width: 100%; height: 80vh; border: 0"
        page = html.escape(self.to_html())
        return f'<iframe title="Backtest" sandbox style="{style}" srcdoc="{page}"></iframe>'

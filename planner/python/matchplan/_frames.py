"""Data frames in and out. Neither pandas nor polars is needed until a frame is."""

import importlib
import importlib.util
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

LIBRARIES = ("pandas", "polars")


class Frame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


def library_of(value: object) -> str | None:
    """The library whose frame `value` is, if it is one."""
    frames = (kind for kind in type(value).__mro__ if kind.__name__ in ("DataFrame", "LazyFrame"))
    libraries = (kind.__module__.partition(".")[0] for kind in frames)
    return next((library for library in libraries if library in LIBRARIES), None)


def write(frame: Any, path: Path, is_log: bool) -> None:
    """Writes `frame` as CSV or, for a log, as Parquet, which is quicker and keeps its types."""
    if library_of(frame) == "polars":
        frame = frame.lazy().collect()
        (frame.write_parquet if is_log else frame.write_csv)(path)
        return
    # An index with a name is a column that has been set aside, such as the trips' times.
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    if is_log:
        # There may be no pyarrow, or a column that mixes types.
        with suppress(ImportError, NotImplementedError, TypeError, ValueError):
            frame.to_parquet(path, index=False)
            return
    frame.to_csv(path, index=False)


def table(rows: list[dict[str, Any]], library: str | None) -> Any:
    """`rows` as a frame of `library`, or of any that is installed. With neither, they stay rows."""
    library = library or next(filter(importlib.util.find_spec, LIBRARIES), None)
    if library is None:
        return rows
    return importlib.import_module(library).json_normalize(rows)

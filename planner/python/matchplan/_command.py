"""Running a command of the library. Its own parser defines the keywords, and checks them."""

import difflib
import json
import keyword
import os
import re
import tempfile
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from . import _frames, _native, _progress

#: Flags whose work the functions' results do.
REPLACED = ("output", "json", "help")


class Flag(NamedTuple):
    name: str
    value_name: str | None
    help: str


class Printed(NamedTuple):
    """What a command prints, without and with `--json`."""

    text: str
    fields: dict[str, Any]


def keywords(command: str) -> dict[str, Flag]:
    """The flags of `command` by their names in Python: `--max-wait` is `max_wait`."""
    flags = (Flag(*flag) for flag in _native.flags(command) if flag[0] not in REPLACED)
    return {it.name.replace("-", "_") + "_" * keyword.iskeyword(it.name): it for it in flags}


def describe(command: str) -> str:
    """The keywords of `command`, for a docstring."""
    lines = (
        textwrap.fill(
            f"{name}={flag.value_name or True}: {flag.help}",
            width=96,
            initial_indent=" " * 4,
            subsequent_indent=" " * 8,
        )
        for name, flag in keywords(command).items()
    )
    return "\n".join(lines)


class Command:
    """One run of a command, with a folder for the inputs and outputs that are not the caller's."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.folder, self.keywords = name, folder, keywords(name)

    def file(self, name: str, value: object, is_log: bool = False) -> str:
        """The path of `value`. A frame, or anything with bytes, is first written as `name`."""
        if isinstance(value, str | os.PathLike):
            return os.fspath(value)
        path = self.folder / name
        if _frames.library_of(value):
            _frames.write(value, path, is_log)
        elif hasattr(value, "__bytes__"):
            path.write_bytes(value.__bytes__())
        else:
            raise TypeError(f"{name} cannot be {type(value).__name__}; give a path")
        return str(path)

    def log(self, trips: object) -> list[str]:
        """The paths of a log, which may come in several parts."""
        if isinstance(trips, list | tuple):
            return [self.file(f"trips[{n}]", part, is_log=True) for n, part in enumerate(trips)]
        return [self.file("trips", trips, is_log=True)]

    def run(
        self, files: list[str], options: Mapping[str, object], output: str | None = None
    ) -> Printed:
        """Runs it on `files`. `output` is the name in the folder of the file that it makes."""
        options = dict(options)
        bar, warned = _progress.Bar(), list[str]()
        listener = options.pop("progress", None)
        if listener is True or (listener is None and _progress.is_watched()):
            listener = bar
        flags = [flag for name, value in options.items() for flag in self._flag(name, value)]
        if output:
            flags.append(f"--output={self.folder / output}")
        try:
            text, fields = _native.call(
                [self.name, *flags, "--", *files],
                lambda task, share, _: callable(listener) and listener(task, share),
                warned.append,
            )
        except (_native.Error, OSError) as error:
            raise type(error)(self._reword(str(error))) from None
        finally:
            bar.clear()
            for message in warned:
                warnings.warn(self._reword(message), _native.InputWarning, stacklevel=3)
        return Printed(self._reword(text), json.loads(fields))

    def _flag(self, name: str, value: object) -> list[str]:
        flag = self.keywords.get(name) or self.keywords.get(f"{name}_")
        if flag is None:
            near = difflib.get_close_matches(name, self.keywords, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"{self.name}() has no keyword {name!r}{hint}")
        if value is None:
            return []
        if flag.value_name is None and value not in (True, False):
            raise TypeError(f"{name} must be True or False, not {value!r}")
        if flag.value_name is None or isinstance(value, bool):
            return [f"--{flag.name}"] if value else []
        return [f"--{flag.name}={self._spell(name, value)}"]

    def _spell(self, name: str, value: object) -> str:
        if _frames.library_of(value) or isinstance(value, str | os.PathLike):
            return self.file(name, value)
        if isinstance(value, timedelta):
            value = value.total_seconds()
        if isinstance(value, datetime) and value.time() == time():
            return date.isoformat(value)
        if isinstance(value, float) and value.is_integer():
            return str(int(value))
        if isinstance(value, Mapping):
            return ",".join(f"{role}={column}" for role, column in value.items())
        if isinstance(value, Iterable):
            return ",".join(self._spell(name, item) for item in value)
        return str(value)

    def _reword(self, message: str) -> str:
        """`message`, naming inputs and flags as the caller does."""
        names = {f"--{flag.name}": name for name, flag in self.keywords.items()}
        message = message.replace(f"{self.folder}{os.sep}", "")
        return re.sub(r"(--[a-z-]+)(?: <[^>]+>)?", lambda it: names.get(it[1], it[0]), message)


@contextmanager
def command(name: str) -> Iterator[Command]:
    # After Ctrl-C, the work may still be closing its files.
    with tempfile.TemporaryDirectory(prefix="matchplan-", ignore_cleanup_errors=True) as folder:
        yield Command(name, Path(folder))

"""One call of the library."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from . import _native
from ._request import Request
from ._sources import Source, source

# Without a desktop, Mesa's layer for choosing a display's GPU prints an error that means nothing to the user.
if sys.platform == "linux" and not os.environ.get("XDG_RUNTIME_DIR", "").startswith("/"):
    os.environ.setdefault("NODEVICE_SELECT", "1")


class Call:
    """A request and its tables, each under the name of its argument. A result keeps the call that made it."""

    def __init__(self, request: Request, **tables: object) -> None:
        self.request = request
        decimal = (request.get("read") or {}).get("decimal")
        self.sources: Mapping[str, Source] = {
            name: table if isinstance(table, Source) else source(table, decimal)
            for name, table in tables.items()
            if table is not None
        }
        earlier = (request.get("from") or {}).get("path")
        paths = [path for table in self.sources.values() for path in table.paths] + ([Path(earlier)] if earlier else [])
        self.inputs = [path.absolute() for path in paths]
        """The files that no output may replace."""

    def run(self, analysis: str | None = None) -> _native.Outcome:
        tables = {name: table.native for name, table in self.sources.items()}
        with self.request.sent() as sent:
            return _native.run(analysis or self.request.function, tables, *sent)

    def data_name(self) -> str | None:
        """What a figure calls its data, if they are in files."""
        paths = self.sources["data"].paths if "data" in self.sources else []
        return paths[0].name + (f" and {len(paths) - 1} more" if len(paths) > 1 else "") if paths else None

    def code(self) -> str:
        """How to repeat it. The report leaves out the folders."""
        paths = [str(path) for path in self.sources["data"].paths]
        data = repr(paths[0] if len(paths) == 1 else paths) if paths else "data"
        arguments = (f"{name}={value!r}" for name, value in self.request.arguments.items() if name != "progress")
        return f"shoalscan.{self.request.function}({', '.join([data, *arguments])})"

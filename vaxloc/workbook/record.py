"""The hidden sheet from which a run's results can be had again without solving.

Row 1 is `Format version` and the number, row 2 a remark for whoever unhides the sheet. Column A of the rows below is
one text in pieces: base64 of zlib of JSON. It stands apart from the result sheets, which planners sort and edit.
Every later release must read it, so keys may be added but never renamed. A table or column that a record
lacks is read as blank, and one that this release does not know is passed over.
"""

from __future__ import annotations

import base64
import json
import os
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Grid
from vaxloc.reading.limits import MOST_OWN_BYTES
from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.result import ObjectiveResult, Result, table_of, with_findings, with_tables
from vaxloc.results.states import with_assumed_states
from vaxloc.results.tables import stored_tables
from vaxloc.study.schema import NEWEST_FORMAT, RECORD_SHEET
from vaxloc.study.settings import FILE_SETTINGS, Scenario, Settings, Sweep
from vaxloc.text import Message, say, storing
from vaxloc.workbook.layout.page import ColumnLook, Page

_FACTS = ("status", "seconds", "interrupted", "straight_lines", "fingerprint", "has_current_plan")
_TYPES = {"whole": "int64", "number": "float64", "date": "datetime64[s]"}
_SETTINGS = {each.name for each in fields(Settings)}
_PIECE = 4000
_REMARK = Message("vaxloc keeps the last run here, for the report and the email. Please leave it as it is.")

_Made = TypeVar("_Made", Sweep, ObjectiveResult)


class _Pool:
    """Scenarios share most of their texts and many whole columns. Each is stored once."""

    def __init__(self) -> None:
        self.texts: dict[str, int] = {}
        self.columns: list[tuple[str, list[Any]]] = []
        self._places: dict[tuple[str, bytes], int] = {}

    def add(self, column: pd.Series[Any]) -> int:
        if pd.api.types.is_datetime64_dtype(column):
            kind, values = "date", column.to_numpy(_TYPES["date"]).astype(np.int64)
        elif pd.api.types.is_numeric_dtype(column):
            kind = "whole" if pd.api.types.is_integer_dtype(column) and not column.hasnans else "number"
            values = column.to_numpy(np.int64 if kind == "whole" else float)
        else:
            codes, texts = pd.factorize(column)
            known = [self.texts.setdefault(text, len(self.texts)) for text in texts.tolist()]
            kind, values = "text", np.array([*known, -1])[codes]
        place = self._places.setdefault((kind, values.tobytes()), len(self.columns))
        if place == len(self.columns):
            self.columns.append((kind, values.tolist()))
        return place


def record_page(results: Sequence[Result], folder: Path) -> Page:
    pool = _Pool()
    scenarios = [_stored(result, pool, folder) for result in results]
    record = {"scenarios": scenarios, "texts": list(pool.texts), "columns": pool.columns}
    text = json.dumps(record, separators=(",", ":"), default=lambda number: number.item())
    packed = base64.b64encode(zlib.compress(text.encode(), 3)).decode()
    page = Page(
        RECORD_SHEET,
        [ColumnLook(20), ColumnLook(8)],
        [("Format version", max((each.settings.format_version for each in results), default=1)), (str(_REMARK),)],
        hidden=True,
    )
    page.rows.extend((packed[start : start + _PIECE],) for start in range(0, len(packed), _PIECE))
    return page


def _stored(result: Result, pool: _Pool, folder: Path) -> dict[str, Any]:
    settings, sweep = asdict(result.settings), result.scenario.sweep
    for name in filter(settings.get, FILE_SETTINGS):
        with suppress(ValueError):  # on another drive
            settings[name] = Path(os.path.relpath(settings[name], folder.resolve())).as_posix()
    return {
        "name": result.name,
        "settings": settings,
        "sweep": sweep and asdict(sweep),
        "objectives": [asdict(objective) for objective in result.objectives],
        "waiting": [asdict(objective) for objective in result.waiting],
        "warnings": result.warnings,
        "reasons": result.reasons,
        "findings": [_stored_finding(finding) for finding in result.findings],
        "solvers": result.solvers,
        "presentation": result._presentation,
        **{name: getattr(result, name) for name in _FACTS},
        **{
            table.name: {label: pool.add(column) for label, column in table_of(result, table).items()}
            for table in stored_tables()
        },
    }


def _stored_finding(finding: Finding) -> dict[str, Any]:
    return vars(finding) | {"messages": storing.stored(finding.messages), "text": finding.text}


def read_record(grid: Grid, folder: Path) -> list[Result]:
    try:
        version = grid.rows[0][1]
        if isinstance(version, int | float) and version > NEWEST_FORMAT:
            raise InputError(
                say(
                    "This workbook has format {version}, and this vaxloc reads up to format {newest}. Install a newer "
                    "vaxloc.",
                    version=version,
                    newest=NEWEST_FORMAT,
                )
            )
        packed = base64.b64decode("".join(str(row[0]) for row in grid.rows[2:] if row and row[0]), validate=True)
        unpacker = zlib.decompressobj()
        text = unpacker.decompress(packed, MOST_OWN_BYTES)
        if not unpacker.eof:
            raise ValueError("cut short")
        record = json.loads(text)
        texts = np.array([*record["texts"], None], dtype=object)
        columns = [
            texts[values] if kind == "text" else np.array(values, _TYPES[kind]) for kind, values in record["columns"]
        ]
        return [_restored(stored, columns, folder) for stored in record["scenarios"]]
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, zlib.error):
        raise InputError(
            say("The hidden sheet {sheet}, which keeps the last run, is damaged. Solve again.", sheet=RECORD_SHEET)
        ) from None


def _restored(stored: dict[str, Any], columns: list[Any], folder: Path) -> Result:
    values = {name: value for name, value in stored["settings"].items() if name in _SETTINGS}
    for name, value in values.items():
        if isinstance(value, list):
            values[name] = tuple(value)
        elif value and name in FILE_SETTINGS:
            values[name] = str((folder / value).resolve())
    if "solvers" not in stored and values.get("solver") == "SCIP":  # which then meant SCIP beside HiGHS
        values["solver"] = Settings.solver
    sweep = _made(Sweep, stored["sweep"]) if stored["sweep"] else None
    result = Result(
        Scenario(stored["name"], Settings(**values), sweep),
        objectives=tuple(_made(ObjectiveResult, each) for each in stored["objectives"]),
        waiting=tuple(_made(ObjectiveResult, each) for each in stored.get("waiting", ())),
        warnings=tuple(stored["warnings"]),
        reasons=tuple(stored["reasons"]),
        solvers=tuple(stored.get("solvers", ())),
        _presentation=stored.get("presentation"),
        **{name: stored[name] for name in _FACTS if name in stored},
    )
    frames = {
        table: table.completed(pd.DataFrame({label: columns[place] for label, place in stored[table.name].items()}))
        for table in stored_tables()
        if table.name in stored
    }
    result = with_tables(result, frames)
    if result.rota["Visits"].isna().any():  # then no vaccines were given together
        result = replace(result, rota=result.rota.assign(Visits=result.rota["Doses"]))
    if "findings" not in stored:
        return _corrected(result)
    return with_findings(result, map(_restored_finding, stored["findings"]))


def _made(kind: type[_Made], stored: dict[str, Any]) -> _Made:
    return kind(**{each.name: stored[each.name] for each in fields(kind) if each.name in stored})


def _restored_finding(stored: dict[str, Any]) -> Finding:
    finding = Finding.of(
        stored["kind"],
        Severity(stored["severity"]),
        *storing.restored(stored["messages"]),
        people=stored["people"],
        regions=stored["regions"],
        stations=stored["stations"],
        audience=Audience(stored["audience"]),
    )
    try:
        return finding if finding.text else replace(finding, messages=(stored["text"],))
    except (LookupError, TypeError, ValueError):  # a later release's message, in a form that this one cannot say
        return replace(finding, messages=(stored["text"],))


def _corrected(result: Result) -> Result:
    """Records from before findings count waste without a container's size, and leave stations outside any state."""
    if not result.settings.doses_per_container:
        result = replace(result, staffing=result.staffing.assign(**{"Wasted doses": np.nan}))
    return with_assumed_states(result)

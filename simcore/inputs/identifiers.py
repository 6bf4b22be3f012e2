"""Undoes what spreadsheets do to ids that look like numbers."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from simcore.findings import Findings, counted, quoted
from simcore.inputs.rules import ALL
from simcore.inputs.table import Table

_STOP_COLUMNS = ("stop", "from_stop", "to_stop", "timetable_stop", "network_stop")
_ID_COLUMNS = (*_STOP_COLUMNS, "trip", "line", "route", "block", "vehicle_type", "switch")
_WITH_DECIMALS = re.compile(r"(\d+)[.,]0+")


def with_ids_restored(table: Table, stop_ids: Collection[str]) -> Table:
    columns = dict(table.columns)
    for name, texts in table.columns.items():
        if name in _ID_COLUMNS:
            known = stop_ids if name in _STOP_COLUMNS else ()
            if meant := restored_ids(texts, known, table.findings):
                columns[name] = [meant.get(text, text) for text in texts]
    return replace(table, columns=columns)


def restored_ids(
    texts: Iterable[str], known: Collection[str], findings: Findings
) -> dict[str, str]:
    """The id that each changed text stands for: 1001 for 1001.0, and the drawing's 0012 for 12."""
    written = set(texts)
    given = written.difference(known, ("", ALL))
    meant = {}
    if all(map(_WITH_DECIMALS.fullmatch, given)):
        meant = {text: _WITH_DECIMALS.sub(r"\1", text) for text in given}
    spellings = defaultdict(set)
    for each in known if given else ():
        spellings[_plain(each)].add(each)
    for text in given if spellings else ():
        if len(alike := spellings.get(_plain(meant.get(text, text)), set())) == 1:
            [stop] = alike
            if not (stop.isdecimal() and stop in written):  # zeros are lost everywhere or nowhere
                meant[text] = stop
    if meant:
        first = min(meant)
        more = f", and {counted(len(meant) - 1, 'more id')} likewise" if len(meant) > 1 else ""
        findings.info(
            "table.id_restored", f"{quoted(first)} is read as {quoted(meant[first])}{more}."
        )
    return meant


def _plain(text: str) -> str:
    return text.lstrip("0") if text.isdecimal() else text.casefold()

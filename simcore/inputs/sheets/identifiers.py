"""Undoes what spreadsheets and typists do to ids: decimals, lost zeros and letter case."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from simcore.findings import Findings, counted, quoted
from simcore.inputs.sheets.known_names import KnownNames
from simcore.inputs.sheets.table import Table
from simcore.inputs.tables.rules import ALL

_KINDS = ("stop", "trip", "line", "route", "block", "vehicle_type", "switch")
_OF_STOPS = ("_stop", "stop_id", "origin", "destination")
_WITH_DECIMALS = re.compile(r"(\d+)[.,]0+")
_WITH_EXPONENT = re.compile(r"(\d)[.,](\d+)[Ee]\+(\d\d)")


def with_ids_restored(table: Table, known: KnownNames) -> Table:
    columns = dict(table.columns)
    for name, texts in table.columns.items():
        kind = "stop" if name.endswith(_OF_STOPS) else "line" if name.endswith("_line") else name
        if kind in _KINDS and (
            meant := restored_ids(texts, known.ids.get(kind, ()), table.findings)
        ):
            columns[name] = [meant.get(text, text) for text in texts]
    return replace(table, columns=columns)


def restored_ids(
    texts: Iterable[str], known: Collection[str], findings: Findings
) -> dict[str, str]:
    """The id that each changed text stands for: 1001 for 1001.0, and a known 0012 for 12."""
    written = set(texts)
    unknown = written.difference(known, ("", ALL))
    # A number format holds for a whole column. Beside 1.1, the id 1.0 is meant as it is.
    is_formatted = all(map(_whole_number, unknown))
    meant = {text: _whole_number(text) for text in unknown} if is_formatted else {}
    spellings = defaultdict(list)
    for each in known if unknown else ():
        if not (each.isdecimal() and each in written):  # zeros are lost everywhere or nowhere
            spellings[_plain(each)].append(each)
    for text in unknown if spellings else ():
        if len(alike := spellings[_plain(meant.get(text, text))]) == 1:
            [meant[text]] = alike
    if meant:
        first = min(meant)
        more = f", and {counted(len(meant) - 1, 'more id')} likewise" if len(meant) > 1 else ""
        findings.info(
            "table.id_restored", f"{quoted(first)} is read as {quoted(meant[first])}{more}."
        )
    return meant


def _whole_number(text: str) -> str:
    """1003 for 1003.0 and 1.003E+03, but nothing for 1.2E+05, which may have lost digits."""
    if (match := _WITH_EXPONENT.fullmatch(text)) and len(match[2]) >= (power := int(match[3])):
        text = f"{match[1]}{match[2][:power]}.{match[2][power:]}0"
    return match[1] if (match := _WITH_DECIMALS.fullmatch(text)) else ""


def _plain(text: str) -> str:
    return text.lstrip("0") if text.isdecimal() else text.casefold()

"""Decides from the whole table whether 3,900 and 3.900 mean 3.9 or 3900."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from simcore.findings import counted, quoted
from simcore.inputs.sheets.table import Table
from simcore.inputs.sheets.units import COUNT, HOURLY, METRES, SECONDS, UNITS

FIRST_GROUP = r"[-+−]?[1-9]\d{0,2}"
BLANKS = " \u00a0\u202f'’"  # marks for thousands that are never decimal ones

_COMMA, _POINT, _EITHER = ",", ".", ""
_LARGE = (COUNT, HOURLY, METRES, SECONDS)  # the units in which thousands occur
_MARKED = re.compile(f"[,{BLANKS}]")
_DOUBTFUL = re.compile(rf"{FIRST_GROUP}[.,]\d{{3}}", re.ASCII)
_GROUPED = re.compile(
    rf"{FIRST_GROUP}(?P<group>[.,{BLANKS}])\d{{3}}((?P=group)\d{{3}})*"
    r"(?!(?P=group))((?P<mark>[.,])\d+)?",
    re.ASCII,
)
_DECIMAL = re.compile(r"[-+−]?\d*([.,])\d+ ?%?", re.ASCII)
_SMALL = re.compile(r"[-+−]?\d{1,3}", re.ASCII)


def with_plain_numbers(table: Table, delimiter: str) -> Table:
    """Without marks for thousands. A row whose number stays in doubt is reported, and left out."""
    own = {name: texts for name, texts in table.columns.items() if name in UNITS}
    if delimiter == _COMMA and not any(_MARKED.search("".join(each)) for each in own.values()):
        return table
    distinct = {name: set(texts) - {""} for name, texts in own.items()}
    marks = {name: decimal_marks(texts) for name, texts in distinct.items()}
    columns, doubted = dict(table.columns), set[int]()
    for name, texts in distinct.items():
        shown = marks[name] or set().union(*marks.values())
        plain = {text: _ungrouped(text) for text in texts if _is_grouped(text)}
        for sign in (_COMMA, _POINT):
            if doubtful := {text for text in filter(_DOUBTFUL.fullmatch, texts) if sign in text}:
                mark = decimal_mark(sign, UNITS[name], texts, shown, delimiter)
                if mark == _EITHER:
                    doubted.update(_reject(table, name, doubtful))
                elif mark != sign:
                    plain |= {text: text.replace(sign, "") for text in doubtful}
                    _report_thousands(table, name, doubtful)
                elif sign == _COMMA:  # a fourth decimal leaves no later reader in doubt
                    plain |= {text: f"{text}0" for text in doubtful}
        if plain:
            columns[name] = [plain.get(text, text) for text in own[name]]
    return replace(table, columns=columns).without(doubted)


def decimal_mark(
    sign: str, unit: str, column: Collection[str], shown: set[str], delimiter: str
) -> str:
    """The decimal mark of a column that has `sign` before three digits. `shown` are sure ones.

    It is empty where doubt remains.
    """
    if unit not in _LARGE or shown == {sign}:
        return sign
    other = _POINT if sign == _COMMA else _COMMA
    usual = {_COMMA: _POINT, ";": _COMMA}.get(delimiter, _EITHER)
    is_counted = unit in (COUNT, HOURLY)
    if shown == {other}:
        # Among decimal commas, a length like 120.500 may still have a decimal point by a slip.
        is_grouped = any(_is_grouped(text) and sign in text for text in column)
        return other if sign == _COMMA or is_grouped or (is_counted and usual == other) else _EITHER
    if shown:
        return _EITHER
    # A format with three decimals would show them on the small numbers too.
    has_whole_ones = any(map(_SMALL.fullmatch, column))
    if usual == other:
        if is_counted:
            return other if has_whole_ones else _EITHER
        return _EITHER if has_whole_ones or sign == _COMMA else sign
    if usual == sign == _POINT:
        return sign
    is_in_doubt = is_counted or has_whole_ones or (sign == _COMMA and usual == _EITHER)
    return _EITHER if is_in_doubt else sign


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Those that numbers like 2,5 and 1,250,000 show beyond doubt."""
    marks = set()
    for text in texts:
        if text.isdecimal() or _DOUBTFUL.fullmatch(text):
            continue
        if decimal := _DECIMAL.fullmatch(text):
            marks.add(decimal[1])
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped["mark"] or {_COMMA: _POINT, _POINT: _COMMA}.get(grouped["group"], ""))
    return marks - {""}


def _is_grouped(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text)) and not _DOUBTFUL.fullmatch(text)


def _ungrouped(text: str) -> str:
    return text.replace(text.lstrip("-+−0123456789")[0], "")


def _reject(table: Table, column: str, doubtful: Collection[str]) -> list[int]:
    indices = table.indices_of(column, doubtful)
    for row in map(table.row, indices):
        row.reject("table.bad_value", in_doubt(column, row.text(column)))
    return indices


def in_doubt(column: str, text: str) -> str:
    value = float(text.replace(",", ".").replace("−", "-"))
    return (
        f"{column} {quoted(text)} could mean {value:g} or {value * 1000:g}, and the rest of "
        "the table does not tell. Write the numbers without a mark for thousands, and with "
        "two decimals or four."
    )


def _report_thousands(table: Table, column: str, grouped: Collection[str]) -> None:
    first, *others = table.indices_of(column, grouped)
    message = as_thousands(column, table.text(column)[first], len(others))
    table.findings.info("table.thousands", message, table.numbers[first])


def as_thousands(column: str, text: str, others: int) -> str:
    more = f", and {counted(others, 'more number')} likewise" if others else ""
    return f"{column} {quoted(text)} is read as {_ungrouped(text.strip())}{more}."

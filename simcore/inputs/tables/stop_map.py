"""Reads stop_map.csv: the drawing's id for a stop that the timetable calls something else."""

from dataclasses import dataclass

from simcore.findings import quoted
from simcore.inputs.sheets.table import Columns, Table

STOP_MAP_COLUMNS = Columns(("timetable_stop", "network_stop"))


@dataclass(frozen=True)
class StopMap:
    file: str
    drawn_as: dict[str, str]
    rows: dict[str, int]

    def resolve(self, stop: str) -> str:
        return self.drawn_as.get(stop, stop)


def read_stop_map(table: Table) -> StopMap:
    stop_map = StopMap(table.findings.file or "", {}, {})
    for row in table:
        stop = row.required("timetable_stop", str, "")
        drawn = row.required("network_stop", str, "")
        if not row.valid:
            continue
        stop_map.rows.setdefault(stop, row.number)
        if stop_map.drawn_as.setdefault(stop, drawn) != drawn:
            row.reject(
                "table.contradiction",
                f"row {stop_map.rows[stop]} maps {quoted(stop)} to another stop. Keep one.",
            )
    return stop_map

"""Reads connections.csv: where a tram waits for another."""

from simcore.inputs.demand.content import Connection
from simcore.inputs.sheets.cells import number
from simcore.inputs.sheets.table import Columns, Table

CONNECTION_COLUMNS = Columns(("stop", "from_line", "to_line", "longest_wait"), ("walk",))


def read_connections(table: Table) -> tuple[Connection, ...]:
    connections = []
    for row in table:
        connection = Connection(
            stop=row.required("stop", str, ""),
            from_line=row.required("from_line", str, ""),
            to_line=row.required("to_line", str, ""),
            longest_wait=row.required("longest_wait", number(0, 3600), 0.0),
            walk=row.optional("walk", number(0, 1800), None),
            file=table.findings.file or "",
            row=row.number,
        )
        if row.valid:
            connections.append(connection)
    return tuple(connections)

"""Points out grids that can be read, but may have been meant in another way."""

from collections.abc import Sequence

from simcore.clock import format_clock
from simcore.findings import Findings, quoted
from simcore.inputs.timetable.trips import Trip

_LONGEST_RUN = 300  # s from one stop to the next


def check_starts(trips: Sequence[Trip], findings: Findings) -> None:
    """Columns of running times and of arrivals look like trips if nothing heads them."""
    starts = set()
    for trip in trips:
        start = trip.line, trip.stops[0], float(trip.departures[0])
        if start in starts:
            findings.warning(
                "grid.doubtful_trip",
                f"two trips leave {quoted(trip.stops[0])} at {format_clock(start[2])}. If these "
                'are the arrivals and departures of one, head them "arr" and "dep".',
                int(trip.rows[0]),
            )
        elif start[2] == 0:
            findings.warning(
                "grid.doubtful_trip",
                f"trip {quoted(trip.name)} starts at 00:00. If these are running times, head them "
                '"min".',
                int(trip.rows[0]),
            )
        starts.add(start)


def check_break(above: Sequence[Trip], below: Sequence[Trip], findings: Findings) -> None:
    """Points out a grid that a header or a remark has ended, though its trips seem to go on."""
    if not above or len(above) != len(below):
        return
    if all(
        later.stops[0] not in earlier.stops
        and later.rows[0] > earlier.rows[-1]
        and 0 <= later.arrivals[0] - earlier.departures[-1] <= _LONGEST_RUN
        for earlier, later in zip(above, below, strict=True)
    ):
        findings.warning(
            "grid.gap",
            "new trips are taken to start here, though the times go on from the grid above. If "
            "they are the same trips, remove the rows between the two.",
            int(below[0].rows[0]),
        )

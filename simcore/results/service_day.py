"""The day, the hours and the lines that a scenario runs, in words."""

from collections.abc import Sequence
from datetime import date

from simcore.edits.edit import from_until
from simcore.findings import Finding
from simcore.inputs.settings.keys import TimetableSettings
from simcore.names import lines_in_words


def service_in_words(wanted: TimetableSettings, findings: Sequence[Finding]) -> str:
    """Empty for the whole of a timetable that has no date."""
    busiest = next((f.subject for f in findings if f.code == "gtfs.day" and f.subject), None)
    day = wanted.date or (date.fromisoformat(busiest) if busiest else None)
    said = [f"The timetable is that of {day:%A} {day.day} {day:%B %Y}."] if day else []
    said += [f.sentence for f in findings if f.code == "gtfs.unusual_day"]
    lines = f" of {lines_in_words(wanted.lines)}" if wanted.lines else ""
    hours = from_until(wanted.start, wanted.end)
    if hours:
        said.append(
            f"Only the trips{lines} that start{hours} are run, so totals are of those alone, "
            "and not of a whole day."
        )
    elif lines:
        said.append(f"Only the trips{lines} are run.")
    return " ".join(said)

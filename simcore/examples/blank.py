"""Files to fill in: every table with its header, and a drawing with the layers and blocks."""

from simcore.examples.sheet import Sheet
from simcore.inputs.files.recognition import DRAWING, SETTINGS, TABLES

_SETTINGS = """\
# Take the # off a line to change its setting.

[network]
# units = "m"
# driving_side = "right"

[timetable]
# lines = ["1", "52"]
# from = "07:00"
# to = "09:00"

[operation]
# hold = "all"
# speed_ratio = { mean = 0.9, sd = 0.05 }
# use_blocks = true
# layover = "off_track"
# min_layover = 60

[kpi]
# early = 60
# late = 120
"""


def blank_files() -> dict[str, bytes]:
    """The drawing holds one of each thing, to copy from."""
    sheet = Sheet()
    sheet.track(0, 300, 600)
    sheet.track(300, 340 + 4j, 600 + 4j, kmh=35)
    sheet.source("West end", 10)
    sheet.equipment("signal", "S1", 200, direction="E", aspects=2, yellow_kmh=35)
    sheet.equipment("light", "L1", 400, direction="E", cycle=90, green=30, offset=0, priority="no")
    sheet.equipment("depot", "Depot", 50)
    sheet.switch("W1", 300)
    sheet.stop("A", 100, "First stop")
    sheet.stop("B", 500, "Second stop")
    tables = {name: f"{','.join(columns.known)}\n".encode() for name, columns in TABLES.items()}
    return {DRAWING: sheet.dxf(), **tables, SETTINGS: _SETTINGS.encode()}

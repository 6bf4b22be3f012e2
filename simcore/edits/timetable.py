"""The edit that says where, among the edits of a design, a whole new timetable comes in."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from simcore.edits.edit import Edit, Stage
from simcore.inputs.files.recognition import CHANGED_TIMETABLE


class NewTimetable(Edit):
    """Without it, that file's trips come before all edits, which would change them again."""

    title: ClassVar[str] = "New timetable"
    stage: ClassVar[Stage] = "design"
    changes_trips: ClassVar[bool] = True
    kind: Literal["timetable"] = "timetable"

    def describe(self, stop_names: Mapping[str, str]) -> str:
        return f"The trips of {CHANGED_TIMETABLE} run"

"""The buttons that a finding gets: each carries out its remedy, or leads to where that is done."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.urls import reverse

from railcast.scenarios.columns import may_be_a_table
from railcast.scenarios.drawings import has_preview
from railcast.scenarios.gaps import gap_name
from railcast.scenarios.models import File, Version
from railcast.scenarios.rewriting import LARGEST_EDITED
from railcast.scenarios.rows import missing_tables
from railcast.scenarios.sheets import file_of, title_in
from railcast.scenarios.stop_names import UNKNOWN_STOPS
from simcore.findings import Finding, counted
from simcore.inputs.files.recognition import DRAWING, ROAD_MAP, SETTINGS, TIMETABLE
from simcore.inputs.settings.catalogue import catalogue

_OF_THE_MAPPING = (
    *("drawing.no_track", "drawing.no_stops", "drawing.texts_as_stops", "drawing.hidden_layer"),
    *("drawing.not_track", "drawing.true_colour", "drawing.unknown_layer", "drawing.unknown_block"),
    "timetable.off_track",
)
_OF_THE_HEADER = ("table.missing_column", "table.unknown_column", "table.doubled_column")
_OF_ROOM = ("terminus.no_room", "block.in_the_way", "depot.full")
_UNRECOGNISED = ("scenario.unrecognised_table", "scenario.unused_file", "scenario.unused_sheet")
_NAME = re.compile(r"[a-z_]+(?:\.[a-z_]+)+")  # of a setting or a table


@dataclass(frozen=True)
class Button:
    """With a `name`, it posts that and its `value`. Without, it is a link."""

    title: str
    url: str
    name: str = ""
    value: str = ""


class Remedies:
    def __init__(self, version: Version, files: Sequence[File], *, may_mend: bool) -> None:
        self._version, self._files, self._may_mend = version, files, may_mend

    def of_each(self, findings: Sequence[Finding]) -> list[list[Button]]:
        """A button that several findings would get stands only at the first."""
        shown: set[Button] = set()
        buttons = []
        for finding in findings:
            own = dict.fromkeys(self._of(finding) if self._may_mend else ())
            buttons.append([button for button in own if button not in shown])
            shown.update(own)
        return buttons

    def of_all(self, findings: Sequence[Finding]) -> Button | None:
        """The button that accepts the sure guesses among these findings."""
        sure = [each for each in findings if each.certainty == "sure"]
        if not self._may_mend or len(sure) < 2:
            return None
        title = f"Accept {counted(len(sure), 'sure suggestion')}"
        return Button(title, self._url("accept-stops"), "sure", sure[0].code)

    def _of(self, finding: Finding) -> Iterator[Button]:
        code, subject = finding.code, finding.subject
        if code in UNKNOWN_STOPS and subject:
            if finding.guess:
                yield Button(
                    f"Accept “{finding.guess[:60]}”", self._url("accept-stops"), "stop", subject
                )
            yield Button("Pick it on the map", self._url("pick-stop", stop=subject))
        if gap := gap_name(finding):
            yield Button("Close the gap", self._url("close-gap"), "gap", gap)
        if code in _OF_ROOM:
            page = reverse("capacity", args=[self._version.scenario_id])
            yield Button("Measure the room at termini and depots", page)
        if code == "drawing.track_by_colour" and subject:
            yield Button("Leave this layer out", self._url("leave-out-layer"), "layer", subject)
        elif code in _OF_THE_MAPPING and self._has_preview:
            yield Button("Point out the track and the stops", self._url("drawing"))
        else:
            yield from self._of_names(finding)
        yield from self._of_file(finding)

    def _of_names(self, finding: Finding) -> Iterator[Button]:
        """For the settings and the missing tables that the message speaks of."""
        for name in _NAME.findall(finding.message):
            if key := catalogue().get(name) or catalogue().get(f"{name}.mean"):
                yield Button(f"Set “{key.title}”", f"{self._url('settings')}#id_{key.name}")
            elif name in self._missing_tables and finding.code not in UNKNOWN_STOPS:
                yield Button(f"Start {name}", self._url("start-table", table=name))

    def _of_file(self, finding: Finding) -> Iterator[Button]:
        if finding.code == "scenario.missing_file" and finding.file == TIMETABLE:
            for each in self._version.listed_findings():
                if each.code in _UNRECOGNISED and (url := self._columns_url(each)):
                    yield Button(f"Read {each.file} as the timetable", url)
        elif finding.code in _OF_THE_HEADER + _UNRECOGNISED:
            if url := self._columns_url(finding):
                yield Button("Say which column is which", url)
        elif finding.row and finding.severity != "info" and (file := self._editable(finding)):
            if file.role == SETTINGS and finding.code != "settings.syntax":
                yield Button("Open the settings", self._url("settings"))
            else:
                row = {"row": finding.row, "edit": finding.row}
                yield Button("Edit the row", f"{url_of('file', file, finding, **row)}#editing")

    def _editable(self, finding: Finding) -> File | None:
        file = file_of(finding, self._files)
        is_text = file and file.role not in (DRAWING, ROAD_MAP) and not _is_zip(file)
        return file if file and is_text and file.size <= LARGEST_EDITED else None

    def _columns_url(self, finding: Finding) -> str:
        file = file_of(finding, self._files)
        if not file or _is_zip(file):
            return ""
        is_table = file.role or finding.file != file.name or may_be_a_table(file.name)
        return url_of("columns", file, finding) if is_table else ""

    def _url(self, view: str, **query: str) -> str:
        version = self._version
        return reverse(view, args=[version.scenario_id, version.number], query=query or None)

    @cached_property
    def _has_preview(self) -> bool:
        return has_preview(self._version)

    @cached_property
    def _missing_tables(self) -> list[str]:
        return missing_tables(self._version)


def url_of(view: str, file: File, finding: Finding, **query: object) -> str:
    """The address of a page about the file, or about the sheet in it that the finding names."""
    sheet = title_in(file, finding.file or "")
    asked = {key: str(value) for key, value in ({"sheet": sheet} | query).items() if value}
    return reverse(view, args=[file.version.scenario_id, file.id], query=asked or None)


def _is_zip(file: File) -> bool:
    return file.name.lower().endswith(".zip")

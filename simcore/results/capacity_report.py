"""A survey of capacity, as plain data that a file or a page can show."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from simcore.atlas.backdrop import backdrop
from simcore.atlas.outline import Outline
from simcore.capacity.headroom import Headroom
from simcore.capacity.remedies import Remedy
from simcore.capacity.surveying import CapacitySurvey, PlaceCapacity, Stay
from simcore.charts.by_hour import hour_span
from simcore.charts.capacity_map import Mark, capacity_map
from simcore.charts.depot_use import depot_chart
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.occupation import occupation_chart
from simcore.charts.series import series
from simcore.kpis.schedule import Schedule
from simcore.results import capacity_wording as wording
from simcore.results.capacity_tables import CapacityTables, Row
from simcore.results.footing import Footing
from simcore.results.study_file import render_study
from simcore.results.trust.verdict import Trust
from simcore.scenario.scenario import Scenario

# A chart for each of a city's places would double the size of its report.
_CHARTED, _OTHERS_CHARTED = 40, 25  # the fullest places, and the fullest that are no stops
_MARGIN = 60.0  # s before a chart's first bar


@dataclass(frozen=True)
class CapacityReport:
    """`places` and `termini` have the fullest first. Those with an `id` have a chart."""

    name: str
    answer: str
    details: str
    headroom: str
    today: str  # which run gives today's punctuality
    lack_of_room: str
    unknown: str  # which termini are not measured
    map: Json
    places: list[Row]
    headroom_chart: Json | None
    termini: list[Row]
    unknown_termini: list[Row]
    lays_over_off_track: bool
    depots: list[Row]
    depot_note: str
    depot_chart: Json | None
    trust: dict[str, Any] | None

    @staticmethod
    def of(tables: CapacityTables, trust: Trust, today: str) -> "CapacityReport":
        survey = tables.survey
        scenario, rows = survey.scenario, _Rows(tables)
        charted = {place.key for place in _charted(survey)}
        places = [rows.of(p, n, p.key in charted) for n, p in enumerate(survey.places, 1)]
        termini = [rows.of(p, n, True) for n, p in enumerate(survey.termini, 1)]
        marks = _marks(survey.places, places), _marks(survey.termini, termini)
        uses, on_track = scenario.day.depot_uses, {each.name for each in scenario.day.termini}
        headroom = wording.headroom_in_words(survey.headroom, survey.places[0].utilisation)
        unused = [each.message for each in scenario.findings if each.code == "depot.no_runs"]
        return CapacityReport(
            name=scenario.name,
            answer=trust.opening(wording.bottleneck(survey)),
            details=f"{wording.load_of(survey.places[0])} {wording.best_remedy(tables)}".strip(),
            headroom=f"{headroom} {wording.terminus_in_the_way(survey)}".strip(),
            today=today,
            lack_of_room=wording.lack_of_room(survey),
            unknown=wording.unknown_termini(survey),
            map=capacity_map(Outline.of(scenario), *marks),
            places=places,
            headroom_chart=_headroom_chart(survey.headroom),
            termini=termini,
            unknown_termini=tables.unknown_termini(),
            lays_over_off_track=any(place.title not in on_track for place in survey.termini),
            depots=[
                {"name": use.depot.name or "Depot", "capacity": use.depot.capacity}
                | {"most": use.most, "is_overfull": use.is_overfull}
                | {"sent_out": sum(change < 0 for _, change in use.changes)}
                for use in uses
            ],
            depot_note="".join(each[0].upper() + each[1:] for each in unused),
            depot_chart=depot_chart(uses) if any(use.changes for use in uses) else None,
            trust=trust.as_dict(),
        )

    @property
    def sentences(self) -> list[str]:
        """What follows the answer."""
        return [*filter(None, (self.details, self.headroom, self.lack_of_room, self.unknown))]

    def render(self, footing: Footing, scenario: Scenario) -> bytes:
        return render_study(
            "capacity", self, footing, scenario.findings, backdrop=backdrop(scenario)
        )


class _Rows:
    def __init__(self, tables: CapacityTables) -> None:
        self._tables, self._lines = tables, Schedule.of(tables.survey.scenario).line_names

    def of(self, place: PlaceCapacity, rank: int, is_charted: bool) -> Row:
        row: Row = {
            "id": f"{'terminus' if place.turning else 'place'}-{rank}" if is_charted else "",
            "rank": rank,
            "kind": wording.KINDS[place.key.kind],
            "title": place.title,
            "hour": hour_span(place.peak_hour),
            "trams": place.trams,
            "capacity": wording.per_hour(place.capacity) if place.capacity else ("–", "locks up"),
            "used": f"{place.utilisation:.0%}" if place.capacity else "–",
            "occupancy": f"{place.occupancy:.0%}",
            "queue": f"{place.queue:.2f}",
        }
        return row | self._details(place) if is_charted else row

    def _details(self, place: PlaceCapacity) -> Row:
        moves = place.moves if place.key.kind != "stop" else ()
        details: Row = {
            "point": place.point,
            "load": wording.load_of(place),
            "causes": [*wording.causes_of(place)],
            "chart": self._chart(place),
            "moves": [vars(move) | {"passes": len(move.passes)} for move in moves],
            "remedies": [self._remedy(each) for each in place.remedies],
        }
        if turning := place.turning:
            terminus = turning.terminus
            details |= {
                "room": terminus.room,
                "tracks": len(terminus.tracks),
                "mean_layover": f"{turning.mean_layover / 60:.1f}\u00a0min",
                "layovers": len(terminus.layovers),
                "without_room": len(terminus.without_room),
            }
        return details

    def _chart(self, place: PlaceCapacity) -> Json:
        start = min((stay.start for stay in place.stays), default=place.peak_hour * 3600.0)
        stays = [(*stay, True) for stay in (_apart(place.stays) if place.turning else place.stays)]
        return occupation_chart(stays, self._lines, start - _MARGIN, math.inf)

    def _remedy(self, remedy: Remedy) -> Row:
        gain = remedy.punctuality_gain
        is_known = gain and not math.isnan(gain[0])
        return {
            "number": self._tables.number_of(remedy) if remedy.idea.edits else None,
            "title": remedy.idea.title,
            "capacity": wording.per_hour(remedy.capacity),
            "gain": wording.per_hour(remedy.gain, "+"),
            "verdict": self._tables.verdict(remedy),
            "punctuality": LABELS["punctuality"].change(gain) if gain and is_known else ("–", ""),
        }


def _charted(survey: CapacitySurvey) -> list[PlaceCapacity]:
    others = [place for place in survey.places if place.key.kind != "stop"]
    return [*survey.places[:_CHARTED], *others[:_OTHERS_CHARTED]]


def _apart(stays: Iterable[Stay]) -> Iterator[Stay]:
    """Vehicles that wait at the same time, as one behind the other, get further rows."""
    rows: dict[str, dict[int, float]] = defaultdict(dict)
    for stay in sorted(stays, key=lambda each: each.start):
        free_from = rows[stay.row]
        row = next((n for n, time in free_from.items() if time <= stay.start), len(free_from))
        free_from[row] = stay.end
        yield stay._replace(row=f"{stay.row} ({row + 1})") if row else stay


def _marks(places: Iterable[PlaceCapacity], rows: Sequence[Row]) -> list[Mark]:
    return [
        Mark(
            place.point,
            place.utilisation if place.capacity else 0.0,
            f"{place.title}\n{row['kind']}, at {row['used']} of its capacity\n{row['trams']} of "
            f"{row['capacity'][0]} trams, {row['hour']}",
            row["id"] and f"#{row['id']}",
        )
        for place, row in zip(places, rows, strict=True)
    ]


def _headroom_chart(headroom: Headroom) -> Json | None:
    if len(headroom.steps) < 2 or not wording.has_punctuality(headroom):
        return None
    label, steps = LABELS["punctuality"], headroom.steps
    chart = series(
        "More service than today (%)",
        [round(100 * step.share) for step in steps],
        label,
        [step.punctuality for step in steps],
        {f"The level of {label.value(headroom.level)}": (headroom.level, None)},
    )
    # The interval of a few days may reach beyond what a share can be.
    chart["layout"]["yaxis"]["autorangeoptions"] |= {"clipmin": 0, "clipmax": 102}
    return chart

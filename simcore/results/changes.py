"""What a comparison shows: both sides' KPIs, their differences, and the verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from simcore.atlas.outline import Outline
from simcore.charts.figure import Json
from simcore.charts.labels import LABELS
from simcore.charts.verdicts import verdict, verdict_map
from simcore.findings import closed
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import OF_HEADWAYS
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.kpis.estimates import Estimate
from simcore.kpis.like_for_like import OF_TRIPS, Paired
from simcore.kpis.passenger_hours import HOURS, OF_ALL_JOURNEYS, STRANDED, STRANDING_HOURS
from simcore.kpis.passengers import PASSENGER_KPIS
from simcore.results.headline import HEADLINE_KPIS, KpiLookup
from simcore.results.kpi_change import Change
from simcore.results.passenger_changes import Figures, PassengerChanges
from simcore.results.service_changes import ChangedWay, ServiceChanges

COMPARED_KPIS = (*HEADLINE_KPIS, "changed_trip_time", "missed")
OF_PASSENGERS = (*OF_ALL_JOURNEYS, *PASSENGER_KPIS)
LINE_KPIS = ("punctuality", "delay_mean", "prdm", "speed_kmh")
MAPPED_KPIS = ("delay_mean", "combined_wait", "missed")

_OF_PLANNED_VISITS = ("missed", "completed")  # all other KPIs know only the visits that were made
_WEIGHTIEST = ("missed", "changed_trip_time", "punctuality", "delay_mean", "combined_wait")


def _least_in_words(changes: list[Change]) -> str:
    usual = (change.label.least_in_words for change in changes if not change.label.least)
    sizes = list(dict.fromkeys(filter(None, usual)))
    listed = " or ".join(filter(None, [", ".join(sizes[:-1]), *sizes[-1:]]))
    own = [f"{c.label.least_in_words} of {c.label.title.lower()}" for c in changes if c.label.least]
    return listed and f"A change is negligible below {', or below '.join([listed, *own])}."


@dataclass(frozen=True)
class Changes:
    """The differences of runs with no chance in them are `exact`, and need no interval.

    Roads, and comparisons that an earlier release stored, have no `service`. Only where a side has
    demand are there `passengers`.
    """

    base: KpiLookup
    variant: KpiLookup
    differences: KpiLookup
    exact: bool = False
    service: ServiceChanges | None = None
    passengers: PassengerChanges | None = None

    @property
    def travelling(self) -> Figures | None:
        """The figures of all passengers, if the sides share any."""
        return self.passengers.network if self.passengers else None

    def of(self, kpi: str, line: str = ALL, stop: str = ALL) -> Change | None:
        """Figures of different services are better or worse only if what both run agrees."""
        if kpi in OF_TRIPS:
            return self._of_shared(kpi, line, stop)
        if kpi in OF_ALL_JOURNEYS:
            figures = self.travelling if line == stop == ALL else None
            return self.of_journeys(kpi, figures) if figures else None
        change = self._alone(kpi, line, stop)
        if kpi in TOTAL_KPIS:  # each side pays for all that it runs
            return change
        if kpi in PASSENGER_KPIS and line == stop == ALL and self.travelling:
            return change and self._given_stranding(change, self.travelling)
        change = change and self._given_misses(change, line, stop)
        if not (change and self._is_unlike(kpi, line, stop)):
            return change
        shared = self._of_shared(kpi, line, stop)
        agrees = shared and shared.verdict == change.verdict
        return replace(change if agrees else change.neutral(), is_unlike=True)

    def of_journeys(self, kpi: str, figures: Figures) -> Change:
        """The hours or the stranded, of the network or of those who start at one stop."""
        if kpi == STRANDED:
            return self._judged(kpi, figures.stranded)
        least = min(LABELS[HOURS].least_change, figures.passengers / 3600)  # or a second each
        return self._given_stranding(self._judged(kpi, figures.passenger_hours, least), figures)

    def fair(self, kpi: str) -> Change | None:
        """The network's change, in what both sides run if their services differ."""
        is_unlike = kpi not in PASSENGER_KPIS and self._is_unlike(kpi, ALL, ALL)
        return self._of_shared(kpi) if is_unlike else self.of(kpi)

    def of_passengers(self) -> list[Change]:
        return self.headline(OF_PASSENGERS) if self.travelling else []

    def weighed(self, kpis: Iterable[str] = COMPARED_KPIS) -> list[Change]:
        """The changes that the answer is from."""
        return [change for kpi in kpis if (change := self.fair(kpi))]

    def of_shared_calls(self) -> list[Change]:
        """Empty if both sides make the same calls."""
        return [change for change in self.weighed() if change.is_of_shared]

    def of_way(self, way: ChangedWay) -> Change | None:
        """The change in its simulated time. Trips with other ends are neither better nor worse."""
        if not way.simulated:
            return None
        change = self._given_misses(self._judged("changed_trip_time", way.simulated), way.line, ALL)
        return change if way.is_alike else change.neutral()

    def headline(self, kpis: Iterable[str] = COMPARED_KPIS) -> list[Change]:
        return [change for kpi in kpis if (change := self.of(kpi))]

    def leading(self, kpis: Iterable[str] = COMPARED_KPIS) -> list[Change]:
        """The most important gain and the most important loss, which decide the answer."""
        ranks = {kpi: rank for rank, kpi in enumerate(_WEIGHTIEST)}
        ranked = sorted(self.weighed(kpis), key=lambda each: ranks.get(each.kpi, len(ranks)))
        first = (next((c for c in ranked if c.verdict == v), None) for v in ("better", "worse"))
        return [change for change in first if change]

    def reasons(self) -> list[Change | str]:
        """What to list below the answer."""
        if self.passengers and self.travelling:
            return [*filter(None, [self.passengers.who()]), *self.leading()]
        return [*(self.leading() or self.weighed(["changed_trip_time", "punctuality"]))]

    def by_line(self) -> dict[str, list[Change | None]]:
        kpis = self.line_kpis()
        return {line: [self.of(kpi, line) for kpi in kpis] for line in self.differences.lines()}

    def line_kpis(self) -> tuple[str, ...]:
        lines = self.differences.lines()
        has_missed = any(self.differences.mean("missed", line) for line in lines)
        return (*LINE_KPIS, "missed") if has_missed else LINE_KPIS

    def by_stop(self, kpi: str) -> dict[str, Estimate]:
        found = self.differences.by_stop(kpi)
        return {stop: (each[0], 0.0) for stop, each in found.items()} if self.exact else found

    def map(self, outline: Outline, kpi: str, more: Iterable[Json] = ()) -> Json:
        found = {s: c for s in self.differences.by_stop(kpi) if (c := self.of(kpi, stop=s))}
        judged = {stop: (change.difference, change.verdict) for stop, change in found.items()}
        return verdict_map(outline, LABELS[kpi], judged, more)

    def mapped_kpis(self, kpis: Iterable[str] = MAPPED_KPIS) -> list[str]:
        """The KPIs to offer on the map, starting with the one that best explains the answer."""
        leading = [change.kpi for change in self.leading() if change.kpi in MAPPED_KPIS]
        first = [HOURS] if self.travelling else []
        return list(dict.fromkeys([*first, *leading, MAPPED_KPIS[0], *kpis]))

    def basis(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        """A note on how the verdicts were reached."""
        least = _least_in_words(self.headline(kpis))
        if not (unserved := self._unserved(ALL, ALL)):
            return least
        return (
            f"{least} The {'variant' if unserved > 0 else 'base'} misses more visits. The other "
            "figures are only of the visits that are made, so none counts in its favour."
        )

    def overall(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        """Whether the variant is better, worse or both, in words. Empty if neither."""
        verdicts = [change.verdict for change in self.leading(kpis)]
        if len(verdicts) == 2:
            return "better in some ways, and worse in others"
        return "".join(verdicts)

    def answer(self, kpis: Iterable[str] = COMPARED_KPIS) -> str:
        deeds = self.deeds()
        if overall := self.overall(kpis):
            if not deeds:
                return f"The variant is {overall}."
            if overall in ("better", "worse"):
                return f"The variant is {overall} where both run. It {closed(deeds)}"
            return f"The variant {closed(deeds)} Where both run, it is {overall}."
        weighed, planned = self.weighed(kpis), self.service.replanning() if self.service else ""
        is_small = any(change.shown_verdict == "negligible" for change in weighed)
        alike = "no clear change" + " that matters to the network as a whole" * is_small
        if planned:  # a plan is exact, even where chance hides its effect
            return (
                f"The variant {planned}.{deeds and f' It {closed(deeds)}'} The runs show {alike}."
            )
        if deeds:
            where_both_run = f" Where both run, there is {alike}." * bool(weighed)
            return f"The variant {closed(deeds)}{where_both_run}"
        return f"There is {alike}."

    def deeds(self) -> str:
        return self.service.deeds() if self.service else ""

    def _is_unlike(self, kpi: str, line: str, stop: str) -> bool:
        return bool(self.service and self.service.is_unlike(kpi, line, stop))

    def _of_shared(self, kpi: str, line: str = ALL, stop: str = ALL) -> Change | None:
        if not (self.service and (paired := self.service.shared(kpi, line, stop))):
            return None
        change = replace(self._judged(kpi, paired), is_of_shared=kpi not in OF_TRIPS)
        return self._given_misses(change, line, stop)

    def _given_misses(self, change: Change, line: str, stop: str) -> Change:
        if change.kpi in _OF_PLANNED_VISITS or not (unserved := self._unserved(line, stop)):
            return change
        is_flattered = change.verdict == ("better" if unserved > 0 else "worse")
        return replace(change.neutral() if is_flattered else change, unserved=unserved)

    def _given_stranding(self, change: Change, figures: Figures) -> Change:
        """The side that strands more gains nothing, unless the hours it wins make up for it."""
        stranded = self._judged(STRANDED, figures.stranded)
        if stranded.verdict == "no clear change":
            return change
        more, longer = stranded.difference[0], figures.passenger_hours.difference[0]
        is_flattered = change.verdict == ("better" if more > 0 else "worse")
        if is_flattered and -longer / more <= STRANDING_HOURS:
            change = replace(change.neutral(), unserved=more)
        return replace(change, stranded=more)

    def _judged(self, kpi: str, paired: Paired, least: float | None = None) -> Change:
        figures = paired.base, paired.variant, paired.difference
        is_exact = self.exact or kpi == "vehicles"  # the timetable alone decides those
        change = Change(kpi, *figures, "no clear change", is_exact, least=least)
        return replace(change, verdict=verdict(change.label, change.firm))

    def _alone(self, kpi: str, line: str, stop: str) -> Change | None:
        """The change in one KPI, judged without regard to missed visits."""
        sides = (self.base, self.variant, self.differences)
        base, variant, difference = (side.get(kpi, line, stop) for side in sides)
        if not (variant and difference):
            return None
        # An assessment pairs a new run with an older one, whose stored figures may be from before
        # a KPI was added or its headways were redefined. The differences are worked out afresh.
        if not base or (kpi in OF_HEADWAYS and self._has_older_base):
            base = variant[0] - difference[0], None
        return self._judged(kpi, Paired(base, variant, difference))

    @property
    def _has_older_base(self) -> bool:
        return bool(self.differences.get("missed")) and not self.base.get("missed")

    def _unserved(self, line: str, stop: str) -> float:
        """The change in missed visits, unless the side that misses more makes up for it.

        It does so by being on time at more of the planned visits, where a missed one is not.
        """
        missed = self._alone("missed", line, stop)
        if not missed or missed.verdict == "no clear change":
            return 0.0
        before, after = (
            (side.mean("punctuality", line, stop) or 0.0) * (1 - share[0])
            for side, share in ((self.base, missed.base), (self.variant, missed.variant))
        )
        gain = after - before if missed.verdict == "worse" else before - after
        return 0.0 if gain > 0 and LABELS["punctuality"].matters(gain) else missed.difference[0]

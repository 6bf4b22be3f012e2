"""What a survey of capacity found, in a planner's words."""

import math
from collections.abc import Iterator

from simcore.capacity.headroom import Headroom
from simcore.capacity.surveying import CapacitySurvey, PlaceCapacity
from simcore.charts.by_hour import hour_span
from simcore.charts.labels import LABELS
from simcore.findings import closed, counted, in_a_row
from simcore.kpis.estimates import Estimate
from simcore.operations.duties import most_overlapping
from simcore.operations.termini.room import Layover, Terminus
from simcore.results.capacity_tables import CapacityTables

KINDS = {"stop": "Stop", "junction": "Junction", "single_track": "Single track"}
KINDS |= {"terminus": "Terminus"}

_CROWDED = 0.7  # of a capacity, from where delays grow
_NAMED = 3  # termini
_SHARE = LABELS["punctuality"]


def per_hour(estimate: Estimate, sign: str = "") -> tuple[str, str]:
    """A capacity or a gain, and its interval."""
    mean, half_width = estimate
    decimals = int(abs(mean) < 9.95)
    reach = round(half_width or 0.0, 1)
    interval = f"±{reach:,.{int(reach < 10)}f}" if reach else ""
    return f"{mean:{sign}z,.{decimals}f}".replace("-", "−"), interval


def bottleneck(survey: CapacitySurvey) -> str:
    place = survey.places[0]
    if not place.capacity:
        return "No place has a capacity, since queuing trams block each other for good."
    name = place.title if place.key.kind != "stop" else f"The stop {place.title}"
    if place.utilisation >= _CROWDED:
        return f"{name} is the bottleneck, at {place.utilisation:.0%} of its capacity."
    return f"{name} is the fullest place, at only {place.utilisation:.0%} of its capacity."


def load_of(place: PlaceCapacity) -> str:
    trams = f"It has {counted(place.trams, 'tram')} in its peak hour, {hour_span(place.peak_hour)}"
    if not place.capacity:
        return f"{trams}. It has no capacity: when trams queue for it, they block each other."
    return f"{trams}, and can take {_joined(per_hour(place.capacity))}."


def best_remedy(tables: CapacityTables) -> str:
    remedies = tables.survey.places[0].remedies
    best = next((each for each in remedies if tables.verdict(each) == "better"), None)
    if not best:
        return "No remedy that was tried brings a clear gain there." if remedies else ""
    title = best.idea.title[0].lower() + best.idea.title[1:]
    gain = _joined(per_hour(best.gain))
    return f"The best remedy makes room for {gain} more an hour: {closed(title)}"


def causes_of(place: PlaceCapacity) -> Iterator[str]:
    ending, starting = place.trip_ends
    if twice := min(ending, starting):
        yield (
            f"In that hour {counted(ending, 'trip')} end{'s' * (ending == 1)} here, and "
            f"{starting:,} start{'s' * (starting == 1)}. A tram that does both halts twice and "
            f"counts twice, so there may be only {counted(place.trams - twice, 'tram')}."
        )
    if place.turning and place.turning.terminus.without_room:
        yield _why_no_room(place.turning.terminus)
    if place.suffers_double_halting:
        has_rear = any(each.idea.kind == "short_second_halt" for each in place.remedies)
        effect = "its low capacity" if has_rear else "a longer platform’s poor gain"
        yield (
            f"Double halting is the cause of {effect}: a tram that has halted at the rear halts "
            "in full again at the front. A rear place pays only if that second halt is short."
        )
    if place.waits_back is not None:
        yield (
            f"A junction lies right before this stop, and keeps the next tram "
            f"{place.waits_back:,.0f} m back until it can clear it. So a longer platform brings "
            "little or nothing."
        )


def _why_no_room(terminus: Terminus) -> str:
    """A terminus may lack room far under its capacity, which takes the trams as they come."""
    spans = [(each.ended.arrival, each.following.departure) for each in terminus.layovers]

    def is_full(layover: Layover) -> bool:
        start, end = layover.ended.arrival, layover.following.departure
        meanwhile = [(max(a, start), min(b, end)) for a, b in spans if a < end and b > start]
        return most_overlapping(meanwhile) > terminus.room

    lacking = terminus.without_room
    full = sum(map(is_full, lacking))
    causes = {
        "more vehicles are there at once than it holds": full,
        "there is space, but the vehicle would bar one that must pass or leave before it": (
            len(lacking) - full
        ),
    }
    said = [f"For {count:,}, {cause}." for cause, count in causes.items() if count]
    return f"There is no room for {counted(len(lacking), 'layover')}. {' '.join(said)}"


def has_punctuality(headroom: Headroom) -> bool:
    today = headroom.steps[0].punctuality
    return today is not None and not math.isnan(today[0])


def headroom_in_words(headroom: Headroom, fullest: float = 1.0) -> str:
    """`fullest` is the share of its capacity that the fullest place uses today."""
    who = "The network" if headroom.line is None else f"Line {headroom.line}"
    if not (has_punctuality(headroom) and (today := headroom.steps[0].punctuality)):
        return f"{who} has no headroom to measure, since no call counts for its punctuality."
    now, level = _SHARE.value(today[0]), _SHARE.value(headroom.level)
    if today[0] < headroom.level:
        waits = f" Trams wait most for {closed(headroom.title)}" if headroom.title else ""
        return f"{who} has no headroom: {now} are on time today, which is under {level}.{waits}"
    if headroom.share is None:
        most = headroom.steps[-1].share
        return (
            f"{who} stays at least {level} on time ({now} today) even with {most:.0%} more "
            "service, the most that was tried."
        )
    interval = ""
    if headroom.interval and headroom.interval[0] != headroom.interval[1]:
        low, high = headroom.interval
        upper = "or more, on so few replications" if high is None else f"to {high:.0%}"
        interval = f" ({low:.0%} {upper})"
    fails = next(s for s in headroom.steps if (s.punctuality or [-1.0])[0] < headroom.level)
    end = f"punctuality falls from {now} to under {level}"
    if not fails.punctuality:
        end = f"it locks up, which it does with {fails.share:.0%} more"
    first = f" {headroom.title} gives way first." if headroom.title else ""
    if first and fails.punctuality and fullest * (1 + headroom.share) < _CROWDED:
        first = f" No place is then near its capacity. Waits grow most at {closed(headroom.title)}"
    return f"{who} takes {headroom.share:.0%} more service{interval} before {end}.{first}"


def terminus_in_the_way(survey: CapacitySurvey) -> str:
    """The headroom does not see termini, where layovers are or may be spent off the track."""
    headroom, fills = survey.headroom, []
    for place in survey.termini:
        if place.turning and place.capacity:
            lines = [each.following.trip.line for each in place.turning.layovers]
            if growing := sum(headroom.line in (None, line) for line in lines):
                fills.append(((place.capacity[0] - place.trams) / growing, place))
    reached = headroom.steps[-1].share if headroom.share is None else headroom.share
    if not (fills and reached):
        return ""
    share, place = min(fills, key=lambda fill: (fill[0], fill[1].title))
    if share >= reached:
        return ""
    when = f"with {share:.0%} more" if share > 0 else "today"
    # The hour tells a busy terminus from a stop where the night's last trams happen to end.
    return (
        f"But with layovers on the track, the terminus {place.title} is full {when}. "
        f"It has {counted(place.trams, 'tram')} in its peak hour, {hour_span(place.peak_hour)}."
    )


def unknown_termini(survey: CapacitySurvey) -> str:
    if not (termini := survey.unknown_termini):
        return ""
    names = [each.name for each in termini[:_NAMED]]
    names += [f"{len(termini) - _NAMED} more"] * (len(termini) > _NAMED)
    many = "1 terminus is" if len(termini) == 1 else f"{len(termini)} termini are"
    return (
        f"{many} not measured, since the track does not show how vehicles turn there: "
        f"{closed(in_a_row(names))}"
    )


def lack_of_room(survey: CapacitySurvey) -> str:
    termini = [place.turning.terminus for place in survey.termini if place.turning]
    lacking = sorted((t for t in termini if t.without_room), key=lambda t: -len(t.without_room))
    if not lacking:
        return ""
    names = ", ".join(
        f"{each.name} ({len(each.without_room):,} of {counted(len(each.layovers), 'layover')})"
        for each in lacking[:_NAMED]
    )
    among = f"{len(lacking)} termini, most of all at " * (len(lacking) > _NAMED)
    return f"With layovers on the track, some find no room at {among}{names}."


def _joined(parts: tuple[str, str]) -> str:
    return "\u00a0".join(filter(None, parts))

"""Says which journeys are left out or cannot be made, and how many they are."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

import numpy as np

from simcore.arrays import Bools, Floats
from simcore.clock import format_clock
from simcore.findings import Findings, did_you_mean, is_it, quoted
from simcore.inputs.demand.content import Journeys, Scaling
from simcore.inputs.limits import MOST_JOURNEYS
from simcore.names import as_length, searchable
from simcore.passengers.flows import Flows
from simcore.passengers.guiding import LONG_WALK, Offer
from simcore.passengers.places import Places

MOST_NAMED = 20  # unknown stops

_ALIKE = 0.88  # high, as all names may start with the town's
_WORTH_A_WARNING, _WORTH_A_DOUBT = 0.005, 0.05  # of all journeys


def usable_flows(
    journeys: Journeys, offer: Offer, hours: tuple[float, float], findings: Findings
) -> Flows:
    """Without those at unknown stops, within one stop, or outside the simulated `hours`."""
    places, flows = offer.places, Flows.of(journeys, offer.places)
    if (total := flows.counts.sum()) > MOST_JOURNEYS:
        message = (
            f"it has {total:,.0f} journeys, and the limit is {MOST_JOURNEYS:,}. Give one day's."
        )
        findings.error("passengers.too_many", message)
        return Flows.none()
    _check_stops(journeys, places, findings)
    report_left_out(flows.counts[~flows.is_known].sum() / (total or 1.0), "journeys", findings)
    flows = flows.only(flows.is_known & (flows.counts > 0))
    if (is_local := flows.origins == flows.destinations).any():
        size = size_of(flows.counts[is_local].sum(), total)
        message = f"{size} end at the stop where they start, and are left out."
        findings.info("passengers.same_stop", message, _row(flows, is_local))
    whole = flows.only(~is_local)
    flows = whole.within(*hours)
    if (outside := whole.counts.sum() - flows.counts.sum()) >= 0.5:
        findings.info(
            "passengers.outside_hours",
            f"{size_of(outside, total)} start outside the hours that timetable.from and "
            "timetable.to select, and are left out. Trams of the hours around are missing, so the "
            "first are too full and the last changes fail.",
        )
    return flows


def check_ways(flows: Flows, offer: Offer, findings: Findings) -> None:
    places, total, lost = offer.places, flows.counts.sum(), flows.survey(offer).without_way
    for place in np.flatnonzero(~places.is_served).tolist():
        is_there = (flows.origins == place) | (flows.destinations == place)
        if (size := flows.counts[is_there].sum()) >= 0.5:
            findings.warning(
                "passengers.no_trams",
                f"no tram calls at {places.names[place]}. Its {size_of(size, total)} use another "
                f"stop within {as_length(LONG_WALK)} on foot, if there is one.",
                _row(flows, is_there),
                places.points[place],
            )
    if lost.sum() >= 0.5:
        pairs = flows.origins * len(places) + flows.destinations
        is_worst = (pairs == np.bincount(pairs, lost).argmax()) & (lost > 0)
        origin, destination = flows.origins[is_worst][0], flows.destinations[is_worst][0]
        start, end = flows.starts[is_worst].min(), flows.ends[is_worst].max()
        (findings.warning if lost.sum() >= _WORTH_A_WARNING * total else findings.info)(
            "passengers.no_way",
            f"no line can make {size_of(lost.sum(), total)}, and they count as stranded. Most are "
            f"from {places.names[origin]} to {places.names[destination]}, between "
            f"{format_clock(start)[:-3]} and {format_clock(end)[:-3]}.",
            _row(flows, is_worst),
            places.points[origin],
        )


def check_new_stops(
    flows: Flows, places: Places, former: Collection[str], findings: Findings
) -> None:
    used = np.isin(np.arange(len(places)), [flows.origins, flows.destinations])
    for place in np.flatnonzero(~used).tolist():
        if not any(stop in former for stop in places.ids[place]):
            findings.warning(
                "passengers.new_stop",
                f"no journey starts or ends at the new stop {places.names[place]}, so results show "
                "what it costs others, and not whom it serves. Give it rows in demand.csv.",
                at=places.points[place],
            )


def scaled_flows(
    flows: Flows, scalings: Iterable[Scaling], places: Places, findings: Findings
) -> Flows:
    for scaling in scalings:
        if (scaled := flows.scaled(scaling, places)) is flows:
            message = "an edit of the demand meets no journey. Choose another stop or time."
            findings.warning("edits.no_change", message)
        flows = scaled
        if (total := flows.counts.sum()) > MOST_JOURNEYS:
            message = f"the edits give {total:,.0f} journeys, and the limit is {MOST_JOURNEYS:,}."
            findings.error("passengers.too_many", f"{message} Lower the percent.")
            return Flows.none()
    return flows


def _check_stops(journeys: Journeys, places: Places, findings: Findings) -> None:
    """Of the unknown stops, only those with most journeys get a finding each."""
    total = journeys.counts.sum()
    origins, destinations, counts = journeys.origins, journeys.destinations, journeys.counts
    sizes = np.bincount(origins, counts, len(journeys.stops))
    sizes += np.bincount(destinations, counts * (origins != destinations), len(sizes))
    unknown, unnamed = 0, []
    for number in np.argsort(-sizes, kind="stable").tolist():
        if len(meant := places.meant_by(stop := journeys.stops[number])) == 1:
            continue
        if not meant and (unknown := unknown + 1) > MOST_NAMED:
            unnamed.append(number)
            continue
        first = ((origins == number) | (destinations == number)).argmax()
        size = size_of(sizes[number], total)
        row = None if journeys.rows is None else int(journeys.rows[first])
        if meant:
            findings.warning(
                "passengers.ambiguous_stop",
                f"{len(meant)} stops are called {quoted(stop)}. Its {size} are at "
                f"{places.names[meant[0]]}. For another, give its id.",
                row,
                places.points[meant[0]],
            )
        else:
            hint = stop_hint(stop, places)
            message = f"the network has no stop {quoted(stop)}, so its {size} are left out. {hint}"
            findings.warning("passengers.unknown_stop", message, row)
    lost = counts[np.isin(origins, unnamed) | np.isin(destinations, unnamed)].sum()
    report_more_stops(len(unnamed), size_of(lost, total), findings)


def stop_hint(text: str, places: Places) -> str:
    """A name that starts with it or is nearly the same, or else the nearest id."""
    spellings, asked = {searchable(name): name for name in places.names}, searchable(text)
    longer = [each for each in spellings if asked and each.startswith(f"{asked} ")]
    if close := longer if len(longer) == 1 else get_close_matches(asked, spellings, 1, _ALIKE):
        return is_it(spellings[close[0]], spellings[close[0]])
    names = {stop: each.name for stop, each in places.stops.items()}
    return did_you_mean(text, names, "Give a stop's id or name.")


def report_left_out(share: float, noun: str, findings: Findings) -> None:
    """Every result repeats this one, since its figures do not show what they lack."""
    if share >= _WORTH_A_DOUBT:
        findings.warning(
            "passengers.left_out",
            f"{share:.0%} of the {noun} in {findings.file} are left out, since no tram serves "
            "them. If they are the trams' passengers, loads are too low. The findings name their "
            "stops.",
        )


def report_more_stops(count: int, size: str, findings: Findings) -> None:
    if count:
        message = f"the network lacks {count:,} more of its stops, so their {size} are left out."
        findings.warning("passengers.unknown_stop", message)


def size_of(amount: float | Floats, total: float, noun: str = "journey") -> str:
    share = f"{amount / total:.1%}" if amount >= total / 2000 > 0 else "under 0.1%"
    return f"{amount:,.0f} {noun}{'s' * (f'{amount:.0f}' != '1')} ({share})"


def _row(flows: Flows, chosen: Bools) -> int | None:
    return int(flows.rows[chosen][0]) or None

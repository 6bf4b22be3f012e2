"""The passengers' page: their loads, who is left behind or stranded, and one journey's times."""

from django.http import HttpResponse

from railcast.dashboards.dashboard import Dashboard, of_stop_visits
from railcast.dashboards.filter_wording import hours_in_words
from railcast.dashboards.filtered_results import passengers_of
from railcast.pages.queries import chosen, whole_number
from railcast.runs.passengers import journey_sample
from simcore.charts.by_hour import hour_span
from simcore.charts.journey_spread import journey_spread
from simcore.charts.labels import LABELS, people
from simcore.findings import quoted
from simcore.kpis.journey_times import JourneySample, JourneyTimes
from simcore.results.passenger_wording import share_in_words
from simcore.results.passengers import PassengerResults

_STRANDINGS_LISTED = 8


@of_stop_visits
def passengers(board: Dashboard) -> HttpResponse:
    if not (demand := board.run.demand):
        return board.page("no_passengers")
    if not board.scope.counted.any():
        return board.nothing_selected()
    kpis, found = board.kpis, passengers_of(board.results, board.selection)
    sample = journey_sample(board.results)
    strandings = sample.strandings[:_STRANDINGS_LISTED]
    details = [demand.times(kpis), demand.left_behind(kpis, found.worst_stop)]
    if not board.covers:
        details.append(demand.strandings(sample.worst_origin))
        details.append(demand.walkers(found.riders))
    return board.page(
        "passengers",
        demand=demand,
        passengers=found,
        kpis=kpis,
        answer=demand.answer(kpis, found.riders.at("journeys")[0] if board.covers else None),
        details=" ".join(details),
        stop_link=lambda stop: board.link("stop", stop=stop),
        sampled=len(sample.days),
        strandings=[
            (origin, people((count, None))[0], share_in_words(share), hour_span(hour))
            for origin, count, share, hour in strandings
        ],
        **_profile(board, found),
        **_journey(board, sample),
    )


def _profile(board: Dashboard, found: PassengerResults) -> dict[str, object]:
    """The direction and hour that the URL names, or else the fullest."""
    if not found.directions:
        return {}
    way = whole_number(board.request, "way")
    way = way if way is not None and way in found.directions else found.fullest_direction
    hours: dict[str, int | None] = {"": found.fullest_hour(way), "all": None}
    hours |= {str(hour): hour for hour in found.hours(way)}
    titles = {key: "all hours" if at is None else hour_span(at) for key, at in hours.items()}
    asked = chosen(board.request, "hour", list(hours))
    return {
        "way": way,
        "hour": hours[asked],
        "hour_title": titles[asked],
        "asked_hour": asked,
        "hours": titles | {"": f"Its fullest, {titles['']}", "all": "All"},
    }


def _journey(board: Dashboard, sample: JourneySample) -> dict[str, object]:
    """The journey that the URL names, or else the most travelled from the busiest stop."""
    if not (origins := sample.origins()):
        return {}
    first, last = (board.request.GET.get(name, "") for name in ("origin", "destination"))
    origin = first if first in origins else max(origins, key=origins.__getitem__)
    ends = sample.destinations(origin)
    destination = last if last in ends else max(ends, key=ends.__getitem__)
    times, untravelled = sample.between(origin, destination, board.selection.period), ""
    if first not in ("", origin):
        untravelled = f"from {quoted(first)}"
    elif last not in ("", origin, destination):
        untravelled = f"from there to {quoted(last)}"
    return {
        "origins": list(origins),
        "destinations": {name: people((count, None))[0] for name, count in ends.items()},
        "untravelled": untravelled,
        "times": times,
        "journey_hours": hours_in_words(board.selection),
        "spread_in_words": _in_words(times),
        "spread": journey_spread(times) if len(times.seconds) else None,
    }


def _in_words(times: JourneyTimes) -> str:
    shown = LABELS["journey_time"].value
    if not len(times.seconds):
        return "nobody arrives." if times.stranded else "nobody travels then."
    if times.median is None:
        return f"too few travel for a median. The longest takes {shown(times.seconds.max())}."
    half = f"half of the journeys take {shown(times.median)} or less"
    if times.p95 is None:
        return f"{half}. Too few travel for a 95th percentile."
    return f"{half}, and 95% take {shown(times.p95)} or less."

"""Says where trips run on track that was assumed, or on which they may wait for each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from simcore.findings import Findings, counted
from simcore.inputs.drawing import Trait
from simcore.routes.inputs import RouteInputs, Service
from simcore.routes.paths import Path
from simcore.routes.stops import Stop
from simcore.routes.surveying import Survey
from simcore.track.graph import Track

_SHORTEST = 100.0  # m; less is only the overlap at a switch
_FEW = 0.25  # of a track's trips


def report_track(
    track: Track,
    paths: Sequence[Path],
    stops: Mapping[str, Stop],
    services: Sequence[Service],
    inputs: RouteInputs,
    findings: Findings,
) -> None:
    if inputs.drawing.is_from_shapes:
        findings.warning(
            "track.from_shapes",
            f"there is no map, so {sum(track.lengths) / 2000:,.1f} km of track are laid from the "
            "feed's shapes: double track throughout, level junctions where lines meet, and speed "
            "limits that fit the timetable. To use the real track, add an OpenStreetMap file.",
            calls=sum(len(each.pattern.stops) * each.trips for each in services),
        )
        return
    survey = Survey(track, paths, stops, services, inputs.stop_map)
    _report_added(survey, findings)
    if inputs.drawing.is_map and inputs.settings.double_lines is None:
        _report_doubled(survey, findings)
    if inputs.drawing.is_map:
        _report_two_way(survey, findings)


def _report_added(survey: Survey, findings: Findings) -> None:
    for each in survey.stretches(survey.having(Trait.ASSUMED), 0.0):
        findings.warning(
            "track.assumed",
            f"the map lacks {each}. That track is assumed, from the feed. To do without it, set "
            "network.fill_in = false.",
            at=each.point,
            calls=each.calls,
        )
    for each in survey.stretches(survey.having(Trait.OPENED), 0.0):
        findings.warning(
            "map.one_way_ignored",
            f"the feed's shapes run against the map's one-way track for {each}, so trams do too. "
            "Check its direction, and whether a second track is missing.",
            at=each.point,
            calls=each.calls,
        )
    for each in survey.stretches(survey.having(Trait.RAILWAY), _SHORTEST):
        message = f"trams run on a main line for {each}. Its trains are not simulated."
        findings.info("map.railway_used", message, at=each.point, calls=each.calls)


def _report_doubled(survey: Survey, findings: Findings) -> None:
    is_guess = survey.having(Trait.DOUBLED) & ~survey.having(Trait.SEVERAL_TRACKS | Trait.ASSUMED)
    for each in survey.stretches(is_guess, _SHORTEST):
        findings.warning(
            "track.double_lines",
            f"the map has one line for {each}. By the timetable it stands for both tracks, so two "
            "are laid. If not, set network.double_lines = false.",
            at=each.point,
            calls=each.calls,
        )


def _report_two_way(survey: Survey, findings: Findings) -> None:
    own, oncoming = survey.trips, survey.trips[np.arange(len(survey.trips)) ^ 1]
    few = _FEW * (own + oncoming)
    for each in survey.stretches(survey.on_links(own < few), _SHORTEST):
        findings.warning(
            "route.wrong_way",
            f"{counted(each.calls, 'call')} follow a run against most other trips, for {each}. "
            "Oncoming trams wait for it. Check the map for a missing track or crossover.",
            at=each.point,
            calls=each.calls,
        )
    for each in survey.stretches(survey.on_links(np.minimum(own, oncoming) >= few), _SHORTEST):
        findings.info(
            "track.single",
            f"{each} are single track, on which trams wait for oncoming ones. If the line stands "
            "for two tracks, tag it tracks=2, or set network.double_lines.",
            at=each.point,
            calls=each.calls,
        )

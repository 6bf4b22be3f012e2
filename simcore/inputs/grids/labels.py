"""What a grid's labels say of its stops and of its trips."""

from dataclasses import dataclass, field

from simcore.findings import Findings, quoted
from simcore.inputs.grids.layout import Grid, Labels
from simcore.inputs.grids.words import OF_A_STOP, OF_A_TRIP, event, share_known, without_event
from simcore.inputs.sheets.cells import yes_or_no
from simcore.inputs.sheets.identifiers import restored_ids
from simcore.inputs.sheets.known_names import KnownNames


@dataclass
class Call:
    """A stop of the grid. It has two `places` if arrival and departure stand apart."""

    stop: str
    places: list[int]
    is_timing_point: bool


@dataclass
class Heading:
    """What the grid says of one trip, by the names of the long table's columns."""

    places: list[int]
    facts: dict[str, str] = field(default_factory=dict)


def read_calls(grid: Grid, known: KnownNames, findings: Findings) -> list[Call]:
    count = grid.size[0]
    candidates = [each for each in grid.of_stops if not each.are_events and any(each.texts)]
    labels = max(
        candidates[::-1] if grid.is_turned else candidates,
        default=None,
        key=lambda each: _fitness(each, known),
    )
    texts = labels.texts if labels else [""] * count
    named = [(text, "") if known.is_a_stop(text) else without_event(text) for text in texts]
    meant = restored_ids((stop for stop, _ in named), known.ids.get("stop", ()), findings)
    events = _events(grid.of_stops) or [each for _, each in named]
    timing = next((each.texts for each in grid.of_stops if "timing_point" in each.meanings), None)
    calls: list[Call] = []
    for place, (text, _) in enumerate(named):
        stop = meant.get(text, text)
        is_open = bool(calls) and len(calls[-1].places) == 1 and events[place - 1] != "departure"
        if is_open and (stop == calls[-1].stop if stop else events[place] == "departure"):
            calls[-1].places.append(place)
        else:
            calls.append(Call(stop, [place], False))
        if timing and timing[place]:
            try:
                calls[-1].is_timing_point = yes_or_no(timing[place])
            except ValueError as error:
                message = f"timing_point {quoted(timing[place])} {error}."
                findings.error("table.bad_value", message, grid.cell(place, 0)[1])
    return calls


def _fitness(labels: Labels, known: KnownNames) -> tuple[float, ...]:
    """A sort key for how well these labels identify stops. Ids rank above names and row counts."""
    filled = [text for text in labels.texts if text]
    counts = [text.rstrip(".") for text in filled] == [str(n + 1) for n in range(len(filled))]
    return (
        "timing_point" not in labels.meanings and 2 * len(set(filled)) >= len(labels.texts) - 1,
        round(share_known(filled, known)),
        "stop_id" in labels.meanings,
        not counts,
        bool(labels.meanings & OF_A_STOP) and "stop_name" not in labels.meanings,
        all(any(map(str.isdigit, text)) and not set(text) & set(".,") for text in filled),
        any(map(str.isalpha, "".join(filled))),
    )


def _events(labels: list[Labels]) -> list[str]:
    return next(([*map(event, each.texts)] for each in labels if each.are_events), [])


def read_headings(grid: Grid, findings: Findings) -> list[Heading]:
    events = _events(grid.of_trips)
    headings: list[Heading] = []
    for place in range(grid.size[1]):
        if place and events[place - 1 : place + 1] == ["arrival", "departure"]:
            headings[-1].places.append(place)
        else:
            headings.append(Heading([place]))
    said = [
        (labels, [next(filter(None, (labels.texts[p] for p in h.places)), "") for h in headings])
        for labels in reversed(grid.of_trips)
        if not labels.are_events
    ]
    facts: dict[str, list[str]] = {}
    # The labels with a heading come first, and then those nearest to the times.
    for labels, texts in sorted(said, key=lambda each: not each[0].meanings & OF_A_TRIP):
        fact = min(labels.meanings & OF_A_TRIP - facts.keys(), default="")
        if not fact and "trip" not in facts and all(texts) and len(set(texts)) == len(texts):
            fact = "trip"
        if fact:
            meant = restored_ids(texts, (), findings)
            facts[fact] = _carried_on([meant.get(text, text) for text in texts], fact)
        elif sum(map(bool, texts)) > 1:
            findings.warning(
                "grid.unused_labels",
                f"{quoted(', '.join(dict.fromkeys(filter(None, texts))))} is not used, and all "
                'trips run. Keep one day\'s trips, and head their names "Trip".',
                labels.row,
            )
    for index, heading in enumerate(headings):
        heading.facts = {fact: texts[index] for fact, texts in facts.items()}
    return headings


def _carried_on(texts: list[str], fact: str) -> list[str]:
    """Fills in blank line names from the trip before. Other facts are left as they are."""
    for index in range(1, len(texts)) if fact == "line" else ():
        texts[index] = texts[index] or texts[index - 1]
    return texts

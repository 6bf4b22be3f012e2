"""What a search found, and has found so far, in a planner's words."""

from collections.abc import Iterator

from simcore.charts.labels import LABELS
from simcore.charts.verdicts import is_clear
from simcore.edits.edit import from_until
from simcore.edits.times import Retime
from simcore.findings import counted, in_a_row
from simcore.inputs.settings.keys import TimetableSettings
from simcore.names import lines_in_words, natural_order
from simcore.optimising.choosing import Choice
from simcore.optimising.limits import LEVERS, Limits
from simcore.optimising.searching import Outcome, Progress
from simcore.results.kpi_change import Change
from simcore.results.optimisation_tables import OptimisationTables, leading_kpis

_NAMES = {
    "combined_wait": "the combined wait",
    "journey_time": "the mean journey",
    "punctuality": "punctuality",
    "trip_time": "the mean trip",
    "delay_mean": "the mean delay",
}


def best_so_far(progress: Progress) -> str:
    today, best = progress.today, progress.best
    if not best:
        return "Nothing beats today’s timetable yet."
    figures = [
        f"{_NAMES[kpi]} {LABELS[kpi].value(best.scores.mean(kpi))} "
        f"(today {LABELS[kpi].value(today.mean(kpi))})"
        for kpi in leading_kpis(today)[:2]
    ]
    fleet = _fleet(best.scores.vehicles, today.vehicles)
    return f"Best so far, not yet checked: {', '.join([*figures, f'with {fleet}'])}."


def answer_and_details(tables: OptimisationTables) -> tuple[str, str]:
    outcome, today = tables.outcome, tables.outcome.today
    if not (chosen := outcome.chosen):
        if not outcome.tried and (outcome.was_stopped or outcome.ran_out):
            return "The search ended before it had tried another timetable.", _why_not(outcome)
        return "Nothing is clearly better than today’s timetable.", _why_not(outcome)
    figures = [c for kpi in leading_kpis(today) if (c := tables.difference(chosen, kpi))]
    delay = [c for kpi in ["delay_mean"] if (c := tables.difference(chosen, kpi))]
    gains = [each for each in (*figures, *delay) if _is_gain(each)]
    gain = next((each for each in gains if each.verdict == "better"), next(iter(gains), None))
    fleet = _fleet(chosen.scores.vehicles, today.vehicles)
    changes = counted(len(chosen.changes), "change")
    if gain and chosen.is_better:
        answer = f"With {changes} and {fleet}, {_movement(gain)}."
    elif chosen.gives_blocks and chosen.is_better and not chosen.more_vehicles:
        answer = f"Nothing is clearly better than today’s times, with {fleet}."
    else:
        answer = f"With {changes}, the timetable runs with {fleet}."
        gain = None
    details = [_sentence(_movement(each)) for each in figures if each is not gain]
    if not chosen.is_better:
        details.insert(0, "That meets the limit on vehicles, and is not better otherwise.")
    if chosen.gives_blocks:
        details.append("The new timetable has blocks, which today’s lacks.")
    return answer, " ".join(details)


def verdict_on(choice: Choice, outcome: Outcome) -> str:
    if not choice.scores.figures:
        return "locks up in the check"
    if choice is outcome.chosen:
        return "chosen"
    if choice.is_better:
        return "better, with more vehicles" if choice.more_vehicles > 0 else "better than today"
    return "saves vehicles" if choice.more_vehicles < 0 else "not clearly better"


def limits_in_words(limits: Limits, outcome: Outcome) -> Iterator[str]:
    tried = counted(outcome.tried, "timetable")
    ending = ", and was stopped early" if outcome.was_stopped else ", and used it" * outcome.ran_out
    yield f"The search had up to {limits.minutes:g} min{ending}. It simulated {tried}."
    on = [lever.replace("_", " ") for lever in LEVERS if lever in limits.levers]
    off = [lever.replace("_", " ") for lever in LEVERS if lever not in limits.levers]
    yield f"It could change {in_a_row(on)}" + f", and had to keep {in_a_row(off)}" * bool(off) + "."
    if limits.most_vehicles:
        yield f"At most {counted(limits.most_vehicles, 'vehicle')} could be used."
    else:
        yield "The chosen timetable could use no more vehicles than today’s."
    step = "whole minutes" if limits.whole_minutes else f"steps of {limits.step:g} s"
    shift = f"A trip’s start could move by up to {limits.largest_shift:g} min. "
    yield shift * ("offsets" in limits.levers) + f"Times change in {step}, and frequencies stay."
    if lines := sorted(limits.fixed_lines, key=natural_order):
        yield f"Fixed: {'line' if len(lines) == 1 else 'lines'} {in_a_row(lines)}."
    for connection in limits.fixed_connections:
        yield f"Fixed: the connection {connection}."


def what_was_left_out(selection: TimetableSettings, chosen: Choice) -> Iterator[str]:
    """The published timetable has the other lines and hours too, which no figure has seen."""
    if selection.lines:
        yield (
            f"The search saw only {lines_in_words(selection.lines)}. Spacing and meetings with "
            "other lines are not in the figures."
        )
    if selection.start is None and selection.end is None:
        return
    at_the_edges = [
        abs(edit.minutes)
        for edit in (change.edit for change in chosen.changes)
        if isinstance(edit, Retime)
        and (
            (selection.start is not None and edit.start is None)
            or (selection.end is not None and edit.end is None)
        )
    ]
    said = f"The search saw only the trips that start{from_until(selection.start, selection.end)}."
    if shift := max(at_the_edges, default=0):
        said += (
            f" The others stay, so the gaps to them change by up to {shift:g} min, which is not in "
            "the figures. Optimise the whole day before you publish."
        )
    yield said


def _why_not(outcome: Outcome) -> str:
    said = ["It stays as it is."]
    if outcome.was_stopped:
        said.append("The search was stopped early.")
    elif outcome.ran_out:
        said.append("The time ran out, so more minutes may find a better one.")
    for choice in (each for each in outcome.choices if each.is_better):
        fleet = _fleet(choice.scores.vehicles, outcome.today.vehicles)
        return " ".join([*said, f"But see the choice with {fleet}."])
    return " ".join(said)


def _fleet(vehicles: int, today: int) -> str:
    if vehicles == today:
        return f"the same {counted(vehicles, 'vehicle')}"
    return f"{counted(vehicles, 'vehicle')} in place of {today:,}"


def _is_gain(change: Change) -> bool:
    return is_clear(change.firm) and (change.difference[0] > 0) == change.label.more_is_better


def _movement(change: Change) -> str:
    name, amount = _NAMES[change.kpi], " ".join(change.shown).strip()
    before, after = (change.label.value(side[0]) for side in (change.base, change.variant))
    if before == after or (change.is_exact and not is_clear(change.firm)):
        return f"{name} stays at {after}" + f" ({amount})" * (abs(change.difference[0]) > 1e-6)
    if not is_clear(change.firm):
        return f"{name} does not clearly change from {before} ({amount})"
    way = "rises" if change.difference[0] > 0 else "falls"
    slight = ", which is negligible" * (change.shown_verdict == "negligible")
    return f"{name} {way} from {before} to {after} ({amount}){slight}"


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."

"""The answer of a comparison with demand on both sides."""

from simcore.charts.labels import ROUNDING
from simcore.findings import closed
from simcore.kpis.passenger_hours import OF_ALL_JOURNEYS
from simcore.results.changes import Changes
from simcore.results.kpi_change import Change


def passenger_answer(changes: Changes) -> str:
    """The hours and the stranded. The trams' verdict follows only if it is another."""
    assert changes.passengers is not None
    hours, stranded = changes.headline(OF_ALL_JOURNEYS)
    assumed = ", on assumed demand" * changes.passengers.is_assumed
    said = [f"The variant {_of_hours(hours)}{_of_stranded(stranded, hours)}{assumed}."]
    said.append(changes.passengers.caveat())
    if deeds := changes.deeds():
        said.append(f"It {closed(deeds)}")
    if (for_trams := changes.overall()) not in ("", changes.overall(OF_ALL_JOURNEYS)):
        said.append(f"For trams{' where both run' * bool(deeds)}, it is {for_trams}.")
    return " ".join(filter(None, said))


def passenger_caveat(changes: Changes) -> str:
    """What has to stand beside passengers' figures that are given without that answer."""
    if not (passengers := changes.passengers):
        return ""
    is_assumed = passengers.is_assumed and bool(changes.travelling)
    return f"{'The demand is assumed.' * is_assumed} {passengers.caveat()}".strip()


def _of_hours(hours: Change) -> str:
    mean, half_width = hours.firm
    amount, interval = _sizes(hours)
    if abs(mean) < ROUNDING and not half_width:
        return "neither wins nor loses passenger hours"
    done = f"{'wins' if mean < 0 else 'loses'} {amount} passenger hours"
    if half_width is None:
        return f"{done} in one replication, which may be chance"
    if hours.shown_verdict == "no clear change":
        found = f"{amount} {'won' if mean < 0 else 'lost'} a day, {interval}"
        return f"makes no clear change in passenger hours ({found})"
    done += f" a day{interval and f' ({interval})'}"
    return done + ", too little to matter" * (hours.shown_verdict == "negligible")


def _of_stranded(stranded: Change, hours: Change) -> str:
    """One replication makes nothing clear, but must not hide them."""
    mean, half_width = stranded.firm
    is_untested = half_width is None and stranded.label.matters(mean)
    if stranded.verdict == "no clear change" and not is_untested:
        return ""
    amount, interval = _sizes(stranded)
    agrees = hours.verdict == stranded.verdict
    done = f"strands {amount.removesuffix('.0')} {'more' if mean > 0 else 'fewer'}"
    noun = "passenger" if amount == "1.0" else "passengers"
    return f", {'and' if agrees else 'but'} {done} {noun}{interval and f' ({interval})'}"


def _sizes(change: Change) -> tuple[str, str]:
    """The difference with no sign or unit, and its interval."""
    amount, interval = change.shown
    return amount[1:].removesuffix(change.label.suffix), interval

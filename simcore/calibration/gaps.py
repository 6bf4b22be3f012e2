"""The gaps between a model and the records that planners judge by, and what lies behind them."""

from collections.abc import Iterator
from dataclasses import dataclass

from simcore.calibration.samples import Sample
from simcore.calibration.validation import Agreement
from simcore.findings import counted

CLOSE_PUNCTUALITY, POOR_PUNCTUALITY = 0.04, 0.1
_REGULAR = 0.2  # headways that vary by less are regular, however the two sides compare


@dataclass(frozen=True)
class Gap:
    """A gap is small up to `close`. Beyond `poor`, the model's figure is not to be relied on."""

    subject: str
    size: float
    close: float
    poor: float
    words: str

    @property
    def is_poor(self) -> bool:
        return self.size > self.poor


def gaps_of(agreement: Agreement) -> list[Gap]:
    """The worst first: a poor punctuality, any other poor one, and then by how far from close."""

    def badness(gap: Gap) -> tuple[bool, bool, float]:
        return gap.is_poor and gap.subject == "punctuality", gap.is_poor, gap.size / gap.close

    return sorted([*_gaps(agreement.figures), *_worst_line(agreement)], key=badness, reverse=True)


def _worst_line(agreement: Agreement) -> Iterator[Gap]:
    seen, modelled = agreement.observed.lines, agreement.simulated.lines
    if len(lines := sorted(seen.keys() & modelled.keys())) > 1:
        line = max(lines, key=lambda line: abs(modelled[line] - seen[line]))
        size, words = _in_points(seen[line], modelled[line])
        yield Gap("line", size, 0.08, 0.2, f"the punctuality of line {line} is off by {words}")


def _in_points(seen: float, modelled: float) -> tuple[float, str]:
    size = abs(modelled - seen)
    return size, f"{100 * size:.1f} points ({modelled:.1%} on time, against {seen:.1%} observed)"


def _gaps(figures: dict[str, float | None]) -> Iterator[Gap]:
    def sides(name: str) -> Iterator[tuple[float, float]]:
        seen, modelled = figures[f"observed_{name}"], figures[f"simulated_{name}"]
        if seen is not None and modelled is not None:
            yield seen, modelled

    for seen, modelled in sides("punctuality"):
        size, words = _in_points(seen, modelled)
        words = f"punctuality is off by {words}"
        yield Gap("punctuality", size, CLOSE_PUNCTUALITY, POOR_PUNCTUALITY, words)
    for seen, modelled in sides("delay"):
        size = abs(modelled - seen)
        words = f"{size:,.0f} s ({modelled:z,.0f} s, against {seen:z,.0f} s observed)"
        yield Gap("delay", size, 15.0, 60.0, f"the mean delay is off by {words}".replace("-", "−"))
    for seen, modelled in sides("irregularity"):
        words = f"headways vary by {modelled:.0%} of their mean, against {seen:.0%} observed"
        yield Gap("headways", abs(modelled - seen) / max(seen, _REGULAR), 0.15, 0.35, words)
    if (error := figures["running_time_error"]) is not None:
        words = f"running times are off by a median of {error:.1%}"
        yield Gap("running", error, 0.05, 0.1, words)


def causes_of(
    gap: Gap, tested: Agreement, fit: Sample, own: Agreement, too_fast: int
) -> Iterator[str]:
    """The likeliest first. `own` is the agreement with the data of the `fit`."""
    seen, modelled = tested.observed, tested.simulated
    if gap.subject != "running" and fit.is_the_timetable:
        yield (
            "The timetable repeats the recorded times, so the records cannot be early or late, "
            "while the model's days vary as real ones do. Use the published timetable."
        )
        return
    for other in gaps_of(own):
        if other.subject == gap.subject and other.size <= gap.size / 2:
            yield (
                "The data that was left out differs from that of the fit, on which "
                f"{other.words}. Add more days."
            )
            return
    if fit.unplanned_share > 0.1:
        yield (
            f"{fit.unplanned_share:.0%} of the recorded calls are of trips that the timetable "
            "lacks, and that the model does not run. Use the timetable that ran."
        )
    if too_fast:
        yield (
            f"On {counted(too_fast, 'interval')} the records are faster than the model can drive. "
            "Check the findings on those."
        )
    if gap.subject == "running":
        yield "Look into the worst intervals."
        return
    starts = seen.starts_on_time, modelled.starts_on_time
    if starts[0] is not None and starts[1] is not None and abs(starts[0] - starts[1]) > 0.1:
        yield (
            f"{starts[0]:.0%} of the recorded trips start on time, and {starts[1]:.0%} of the "
            "model's. Check the blocks and the layovers."
        )
    if seen.drift and modelled.drift and not 0.8 < seen.drift / modelled.drift < 1.25:
        yield (
            f"From start to end, a trip's delay changes by ±{seen.drift:,.0f} s in the records, "
            f"and by ±{modelled.drift:,.0f} s in the model, which has no incidents."
        )
    yield "Look for lights, single track or road traffic that the scenario lacks."

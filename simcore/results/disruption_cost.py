"""What a run's disruptions cost, in a planner's words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from simcore.findings import counted
from simcore.kpis.estimates import Estimate

# Each figure's title, whether it is a time, and what it means.
_FIGURES = {
    "trips_hit": ("Trips hit", False, "were held, slowed, diverted or cut short"),
    "direct_delay": ("Direct delay", True, "of those trips together, each at its worst"),
    "trips_delayed": ("Knock-on trips", False, "other trips lost more than a minute"),
    "knock_on_delay": ("Knock-on delay", True, "of all other trips together, each at its worst"),
    "missed_visits": ("Missed stop visits", False, "left out by diversions and short turns"),
    "recovery_time": ("Time to recover", True, "from the end until no trip is a minute behind"),
}
_VERBS = {"closure": "held", "breakdown": "held", "restriction": "slowed"}
_MINUTES_FROM = 90  # s


class Figure(NamedTuple):
    key: str
    title: str
    value: str
    interval: str
    meaning: str


@dataclass(frozen=True)
class DisruptionCost:
    """`kinds` has that of each disruption, and `estimates` the figures of `KnockOn`."""

    kinds: Sequence[str]
    estimates: Mapping[str, Estimate]

    def sentence(self) -> str:
        mean = {name: each[0] for name, each in self.estimates.items()}
        is_one = len(self.kinds) == 1
        subject = f"The {self.kinds[0]}" if is_one else f"The {len(self.kinds)} disruptions"
        if not (mean["trips_hit"] or mean["knock_on_delay"]):
            return f"{subject} affected no trip."
        verb = _VERBS[self.kinds[0]] if is_one and not mean["missed_visits"] else "hit"
        more = _count(mean["trips_delayed"]) if mean["trips_delayed"] else "no"
        total = _time((mean["direct_delay"] + mean["knock_on_delay"], None))[0]
        parts = [
            f"{subject} {verb} {_counted(mean['trips_hit'], 'trip')} directly and {more} more by "
            f"knock-on, {total} in all"
        ]
        if mean["missed_visits"]:
            parts[0] += f", with {_counted(mean['missed_visits'], 'stop visit')} missed"
        ended = "it ended" if is_one else "the last ended"
        if mean["recovery_time"] < 1:
            parts.append(f"service was back to normal when {ended}")
        else:
            parts.append(
                f"service recovered {_time((mean['recovery_time'], None))[0]} after {ended}"
            )
        return "; ".join(parts) + "."

    def figures(self) -> list[Figure]:
        return [
            Figure(key, title, *(_time if is_time else _number)(self.estimates[key]), meaning)
            for key, (title, is_time, meaning) in _FIGURES.items()
        ]

    def as_dict(self) -> dict[str, dict[str, float | None]]:
        """Each figure's mean and interval, under the column names of kpis.csv."""
        return {
            key: {
                "mean": round(mean, 6),
                "ci_low": None if half_width is None else round(mean - half_width, 6),
                "ci_high": None if half_width is None else round(mean + half_width, 6),
            }
            for key, (mean, half_width) in self.estimates.items()
        }


def _count(mean: float) -> str:
    """A mean over replications needs a decimal only while it is small."""
    return f"{mean:,.0f}" if mean >= 10 else f"{mean:.1f}".removesuffix(".0")


def _counted(mean: float, noun: str) -> str:
    return counted(1, noun) if _count(mean) == "1" else f"{_count(mean)} {noun}s"


def _number(estimate: Estimate) -> tuple[str, str]:
    mean, half_width = estimate
    return _count(mean), "" if half_width is None else f"±{_count(half_width)}"


def _time(estimate: Estimate) -> tuple[str, str]:
    mean, half_width = estimate
    unit, seconds = ("min", 60) if mean >= _MINUTES_FROM else ("s", 1)
    value, interval = _number((mean / seconds, half_width and half_width / seconds))
    return f"{value}\u00a0{unit}", interval

"""What a result rests on (chance, calibration, assumptions), and the caveat that follows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from simcore.findings import Finding
from simcore.inputs.calibration_record import NOT_CALIBRATED
from simcore.results.trust.verdict import Trust
from simcore.scenario.chance import varies
from simcore.scenario.scenario import Scenario

_NOTHING_VARIES = "Nothing in this model varies, so every day is the same and there is no interval."
_CHANCE_ALONE = "The ± is of chance alone, and says nothing of how near the model is to reality."
_ASSUME = "To assume typical halts, drivers and traffic lights, add --set operation.assume=typical."
_OTHER_HOLD_UPS = (
    "Each side’s hold-ups are assumed from its own timetable and map, which hides much of what "
    "differs in those. Save the base’s assumptions, and make the variant from that."
)
_SAVED = "Its halts, hold-ups and lights began as typical assumptions."
_ASSUMED_DEMAND = "The demand is assumed, not counted, so figures of passengers only illustrate."
_SPREAD = "Give the halting times a spread, or calibrate it."


@dataclass(frozen=True)
class Footing:
    replications: int
    varies: bool
    is_calibrated: bool
    calibration: str  # in words; empty for roads alone, which cannot be calibrated
    is_typical: bool
    hold_ups: str = ""  # the fingerprint of those that are assumed
    has_saved_assumptions: bool = False
    has_assumed_demand: bool = False
    # Of a comparison:
    typical_side: str = ""  # if only one is
    has_other_hold_ups: bool = False

    @staticmethod
    def of(scenario: Scenario, replications: int) -> "Footing":
        inputs, record = scenario.inputs, scenario.inputs.calibration
        has_trams = bool(inputs.timetable.trips)
        return Footing(
            replications,
            varies(scenario),
            is_calibrated=bool(record and record.is_current),
            calibration=str(record or NOT_CALIBRATED) if has_trams else "",
            is_typical=has_trams and inputs.is_typical,
            hold_ups=scenario.assumptions.fingerprint if scenario.assumptions else "",
            has_saved_assumptions=inputs.has_saved_assumptions,
            has_assumed_demand=bool(scenario.patronage and scenario.patronage.source == "assumed"),
        )

    @staticmethod
    def of_comparison(base: "Footing", variant: "Footing") -> "Footing":
        calibrations = (base.calibration, variant.calibration)
        side = "base" if base.is_typical else "variant"
        return Footing(
            max(base.replications, variant.replications),
            base.varies or variant.varies,
            base.is_calibrated and variant.is_calibrated,
            calibration_of_both(*calibrations) if all(calibrations) else "".join(calibrations),
            base.is_typical or variant.is_typical,
            has_saved_assumptions=base.has_saved_assumptions and variant.has_saved_assumptions,
            has_assumed_demand=base.has_assumed_demand or variant.has_assumed_demand,
            typical_side="" if base.is_typical == variant.is_typical else side,
            has_other_hold_ups=len({base.hold_ups, variant.hold_ups} - {""}) > 1,
        )

    @staticmethod
    def of_sweep(base: "Footing", values: Iterable["Footing"]) -> "Footing":
        """The base's footing, which varies if any of the values does."""
        every = [base, *values]
        most = max(each.replications for each in every)
        return replace(
            base,
            replications=most,
            varies=any(each.varies for each in every),
            has_assumed_demand=any(each.has_assumed_demand for each in every),
        )

    @property
    def assume(self) -> str:
        return "typical" if self.is_typical else "plain"

    @property
    def has_intervals(self) -> bool:
        return self.varies and self.replications > 1

    @property
    def lacks_assumptions(self) -> bool:
        """Whether nothing varies, and typical assumptions would mend that."""
        return not self.varies and not self.is_typical

    @property
    def caveat(self) -> str:
        demand = _ASSUMED_DEMAND * self.has_assumed_demand
        if not self.varies:
            return _joined(self.calibration, demand, _NOTHING_VARIES, _SPREAD * self.is_typical)
        is_of_chance = self.has_intervals and not self.is_calibrated
        return _joined(
            _OTHER_HOLD_UPS * self.has_other_hold_ups,
            self.calibration,
            _SAVED * self.has_saved_assumptions,
            demand,
            _CHANCE_ALONE * is_of_chance,
        )

    @property
    def resting(self) -> str:
        """The words before "typical assumptions", which pages make a link."""
        return f"The {self.typical_side or 'result'} rests on"

    @property
    def remedy(self) -> str:
        """How to switch to typical assumptions on the command line. The service has a button."""
        return _ASSUME if self.lacks_assumptions else ""

    def cautioned(self, answer: str, trust: Trust) -> str:
        """An answer that will be acted on opens with what is amiss with its model."""
        faults = ["doubtful"] * (trust.level == "doubtful")
        faults += ["uncalibrated"] * (not self.is_calibrated)
        if trust.is_unsound or not faults:
            return answer
        return f"The model is {' and '.join(faults)}. {answer}"

    def __str__(self) -> str:
        return _joined(self.caveat, f"{self.resting} typical assumptions." * self.is_typical)


def assumptions_among(findings: Iterable[Finding]) -> list[Finding]:
    """The findings that list typical assumptions. Assumed demand is there without those too."""
    others = ("assumed.saved", "assumed.passengers")
    return [f for f in findings if f.code.startswith("assumed.") and f.code not in others]


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def calibration_of_both(base: str, variant: str) -> str:
    """Both sides' sentences on calibration, or just one if they are the same."""
    return base if base == variant else f"Base: {base} Variant: {variant}"

"""How many vehicles a run has. The fewest that could run its trips is a `Rotation`."""

from dataclasses import dataclass

from simcore.findings import counted
from simcore.operations.day_plan import DayPlan
from simcore.operations.duties import most_at_once


@dataclass(frozen=True)
class Fleet:
    vehicles: int = 0
    most_at_once: int = 0

    @staticmethod
    def of(day: DayPlan) -> "Fleet":
        duties = day.duties
        return Fleet(len(duties), most_at_once(duties))

    def in_words(self, trips: int, fewest: float | None = None) -> str:
        """Without blocks the number of vehicles is that of the trips, and says nothing."""
        if fewest and self.vehicles == trips > fewest:
            vehicles = counted(round(fewest), "vehicle")
            return f"It has no blocks. With the shortest layovers it takes {vehicles}."
        if self.vehicles == trips > self.most_at_once:
            return f"Each trip has its own vehicle, with at most {self.most_at_once:,} out at once."
        vehicles = counted(self.vehicles, "vehicle")
        return f"The timetable takes {vehicles}, with at most {self.most_at_once:,} out at once."

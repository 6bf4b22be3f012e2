"""The days of a feed's services, since a trip is changed on all of its days."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from simcore.findings import Findings, counted, quoted
from simcore.inputs.gtfs.calendar import read_calendar
from simcore.inputs.gtfs.feed import Feed, some_of


class DaysOfServices:
    def __init__(self, feed: Feed, services: Collection[str]) -> None:
        calendar = read_calendar(feed, services)
        self._days: dict[str, set[date]] = defaultdict(set)
        for day in calendar.trips_by_day(dict.fromkeys(services, 1)):
            for service in calendar.services_on(day):
                self._days[service].add(day)

    def share_a_day(self, one: str, other: str) -> bool:
        return one == other or not self._days[one].isdisjoint(self._days[other])

    def report(self, changed: Collection[str], findings: Findings) -> None:
        days = set[date]().union(*(self._days[service] for service in changed))
        if len(days) > 1:
            findings.info(
                "publishing.other_days",
                f"one day was studied, but the changed trips run on {counted(len(days), 'day')} "
                f"from {min(days)} to {max(days)}, and change on all of them. Their service_id is "
                f"{some_of([*map(quoted, sorted(changed))])}.",
            )

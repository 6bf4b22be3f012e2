"""The slots in which some federate has something to do. All federates keep the same list."""

import heapq
from collections.abc import Iterable


class Agenda:
    def __init__(self) -> None:
        self._heap: list[int] = []
        self._known: set[int] = set()
        self._news: list[int] = []

    def __bool__(self) -> bool:
        return bool(self._heap)

    def propose(self, slot: int) -> None:
        if slot not in self._known:
            self._news.append(slot)
            self.note([slot])

    def news(self) -> list[int]:
        """What this federate has proposed since it last told the others."""
        news, self._news = self._news, []
        return news

    def note(self, slots: Iterable[int]) -> None:
        for slot in set(slots) - self._known:
            self._known.add(slot)
            heapq.heappush(self._heap, slot)

    def pop(self) -> int:
        self._known.remove(slot := heapq.heappop(self._heap))
        return slot

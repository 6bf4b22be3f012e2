"""One request to a feed. A failure is returned as an answer, not raised."""

import time
from dataclasses import dataclass, replace

from google.transit.gtfs_realtime_pb2 import FeedMessage

from simcore.observed.positions.messages import LARGEST_MESSAGE, DamagedMessageError, parse_message
from simcore.outside import Limits, OutsideError, host_of, request

USUAL_SECONDS = 15  # between polls

_LEAST_PATIENCE, _MOST_PATIENCE = 10.0, 60.0  # s


@dataclass(frozen=True)
class Answer:
    """A message, or else the `failure` as a sentence."""

    message: FeedMessage | None = None
    failure: str = ""
    is_damaged: bool = False
    seconds: float = 0.0  # that it took


def patience(every: float) -> float:
    """The time-out of a request, in seconds, for a feed that is polled this often."""
    return min(max(2 * every, _LEAST_PATIENCE), _MOST_PATIENCE)


def ask(address: str, every: float, limits: Limits) -> Answer:
    seconds, size = min(limits.seconds, patience(every)), min(limits.size, LARGEST_MESSAGE)
    began = time.monotonic()
    answer = _answer(address, replace(limits, seconds=seconds, size=size))
    return replace(answer, seconds=time.monotonic() - began)


def _answer(address: str, limits: Limits) -> Answer:
    try:
        return Answer(parse_message(request(address, limits)))
    except OutsideError as error:
        return Answer(failure=str(error))
    except DamagedMessageError as error:
        failure = f"{host_of(address)} sent a damaged message: {error}."
        return Answer(failure=failure, is_damaged=True)

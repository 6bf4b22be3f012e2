"""One request to a feed. Whatever goes wrong is an answer too."""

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
    """How long an answer may take. To ask again is then better than to wait."""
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

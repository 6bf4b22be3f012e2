"""What is kept of a feed's answers, and which times are gaps."""

import gzip
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcore.observed.positions.messages import parse_message
from simcore.recording.archive import day_of, start_of
from simcore.recording.asking import Answer
from simcore.recording.listener import Listener
from tests.realtime import message, vehicles_in

NOON = datetime(2025, 3, 3, 12, tzinfo=UTC)
DOWN = "It is down."


def listen(*answers):
    """One each 15 s, with the listener stored and loaded in between."""
    listener, gaps, contents = Listener(polled=NOON), [], []
    for poll, each in enumerate(answers):
        answer = Answer(failure=each) if isinstance(each, str) else Answer(each)
        heard = listener.hear(answer, NOON + timedelta(seconds=15 * poll), lambda _: "")
        listener = Listener.model_validate_json(listener.model_dump_json())
        contents.append(heard.content)
        for gap in heard.gaps:
            start, end = (round((t - NOON).total_seconds()) for t in (gap.start, gap.end))
            is_more = gaps and gaps[-1][1:] == (start, gap.reason)
            gaps.append((gaps.pop()[0] if is_more else start, end, gap.reason))
    return gaps, contents


def tram(poll):
    return message(poll + 1, a=(50 + poll, poll + 1))


def test_a_gap_lasts_from_the_last_message_to_the_next():
    assert listen(tram(0), tram(1), DOWN, DOWN, tram(4), tram(5))[0] == [(15, 60, DOWN)]


def test_a_report_is_stored_once_unless_only_its_message_gives_it_a_time():
    first = message(10, stands=(50, 9), moves=(51, 9), untimed=(52, 0))
    second = message(25, stands=(50, 9), moves=(51.5, 24), untimed=(52, 0))
    gaps, contents = listen(first, second, second)
    assert [vehicles_in(each) for each in contents[:2]] == [
        ["stands", "moves", "untimed"],
        ["moves", "untimed"],
    ]
    assert (gaps, contents[2]) == ([], b"")


def test_a_message_with_no_time_gets_that_of_its_poll():
    [content] = listen(message(0, a=(50, 0)))[1]
    assert parse_message(content).header.timestamp == NOON.timestamp()


def test_a_message_that_lacks_required_fields_is_kept():
    lax = parse_message(b'{"header": {}, "entity": [{"vehicle": {"position": {"latitude": 50}}}]}')
    [content] = listen(lax)[1]
    assert parse_message(gzip.decompress(content)).entity[0].vehicle.position.latitude == 50


@pytest.mark.parametrize("header_goes_on", [False, True])
def test_a_frozen_feed_is_a_gap_from_its_last_change(header_goes_on):
    frozen = [message(2 + poll * header_goes_on, a=(51, 2)) for poll in range(12)]
    [(start, end, reason)], _ = listen(tram(0), *frozen, tram(13))
    assert (start, end, "frozen" in reason) == (15, 195, True)


def test_failures_do_not_hide_that_a_feed_is_frozen():
    gaps, _ = listen(*[tram(0), tram(0), tram(0), DOWN] * 6)
    assert sum(end - start for start, end, _ in gaps if start >= 120) == 345 - 120


def test_a_feed_that_is_renewed_once_a_minute_has_no_gap():
    assert listen(*(tram(poll // 4) for poll in range(40)))[0] == []


def test_a_time_with_no_vehicles_is_not_passed_off_as_recorded():
    [(start, end, reason)], contents = listen(*(message(poll) for poll in range(10)))
    assert (start, end, "no vehicles" in reason, any(contents)) == (0, 135, True, False)


def test_what_found_no_room_is_stored_once_there_is_some():
    listener, later = Listener(polled=NOON), NOON + timedelta(seconds=15)
    assert not listener.hear(Answer(tram(0)), NOON, lambda _: "Full.").content
    heard = listener.hear(Answer(tram(0)), later, lambda _: "")
    assert (vehicles_in(heard.content), heard.gaps[0].reason) == (["a"], "Full.")


@settings(max_examples=60, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from([0, 1, 2, DOWN]), st.integers(1, 11)), max_size=8))
def test_gaps_never_overlap_and_hold_every_failed_poll(spells):
    polls = [kind for kind, count in spells for _ in range(count)]
    gaps, _ = listen(*(each if each == DOWN else tram(each) for each in polls))
    edges = [edge for start, end, _ in gaps for edge in (start, end)]
    assert edges == sorted(edges)
    for second in (15 * poll for poll, each in enumerate(polls) if each == DOWN):
        assert any(start <= second <= end for start, end, _ in gaps)


@pytest.mark.parametrize("zone", ["Europe/Warsaw", "Europe/Helsinki", "America/New_York"])
@pytest.mark.parametrize("change", [date(2025, 3, 9), date(2025, 3, 30), date(2025, 10, 26)])
def test_a_day_ends_later_than_each_of_its_moments_when_the_clocks_change(zone, change):
    """Helsinki skips 03:00 in spring, and has it twice in autumn."""
    zone, midnight = ZoneInfo(zone), datetime(*change.timetuple()[:3], tzinfo=UTC)
    for moment in (midnight + timedelta(minutes=m) for m in range(-180, 600, 15)):
        day = day_of(moment, zone)
        assert start_of(day, zone) <= moment < start_of(day + timedelta(1), zone)

"""A timetable's name for a stop, and the drawn stop that is found or suggested for it."""

import pytest

from simcore.inputs.drawing import Mark
from simcore.inputs.stops.names import NameIndex
from simcore.inputs.stops.suggesting import suggest
from tests.building import Plan
from tests.maps import Feed, calls, draft_of, said


def marks(*names):
    return [Mark(str(number), name, (0, 0)) for number, name in enumerate(names)]


def found(name, *drawn):
    return [mark.name for mark in NameIndex(marks(*drawn)).named(name)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Universität", "Universitaet"),
        ("Universität", "Universitat"),
        ("KÖLN Süd", "Koeln Sued"),
        ("Weißensee", "Weissensee"),
        ("Århus H", "Aarhus H"),
        ("Nørreport", "Noerreport"),
        ("Zürich, Bürkliplatz", "Buerkliplatz"),
    ],
)
def test_a_letter_matches_the_two_that_stand_for_it(one, other):
    assert (found(one, other), found(other, one)) == ([other], [one])


def test_distinct_stops_stay_apart():
    assert found("Aue", "Au") == found("Au", "Aue") == found("Baer", "Bar") == []
    assert found("Bär", "Bär", "Baer") == ["Bär"]
    assert found("Baer", "Bär", "Baer") == ["Baer"]
    assert found("Baer", "Bär", "Bar") == ["Bär"]


@pytest.mark.parametrize(
    ("name", "drawn", "certainty"),
    [
        ("Technologie Pk.", ["Technologiepark", "Marktplatz"], "sure"),
        ("Marktplatz", ["Marktpl.", "Technologiepark"], "sure"),
        ("Marktpaltz", ["Marktplatz"], "sure"),
        ("Marktplatzz", ["Marktplatz"], "sure"),
        ("Markt Pl.", ["Marktplatz", "Marktplan"], "likely"),
        ("Avenue B", ["Avenue C"], "likely"),
        ("Klinikum Nord", ["Klinikum Süd"], "likely"),
        ("Strasse 101", ["Strasse 102"], "likely"),
        ("Hauptbahnhof", ["Hauptbahnhof Süd"], "likely"),
        ("Bergheim", ["Kergheim"], "likely"),
    ],
)
def test_a_guess_is_sure_only_for_a_short_form_or_one_slip(name, drawn, certainty):
    assert suggest([name], marks(*drawn), ())[name].certainty == certainty


def test_a_stop_that_another_name_claims_is_no_sure_guess():
    drawn = marks("Marktplatz")
    assert suggest(["Marktplatt"], drawn, {"0"})["Marktplatt"].certainty == "likely"
    both = suggest(["Marktplatt", "Marktpl."], drawn, ())
    assert [guess.certainty for guess in both.values()] == ["likely", "likely"]


def two_platforms():
    """One track each way, and both platforms of a stop with an id of their own."""
    plan = Plan().track(0, 1000).track(100j, 1000 + 100j)
    for number, y in enumerate((0, 100j)):
        plan.sheet.stop(f"A{number}", 100 + y, "Theater")
        plan.sheet.stop(f"B{number}", 900 + y, "Technologiepark")
    return plan


def test_a_name_in_the_stop_map_stands_for_all_its_platforms():
    plan = two_platforms().trip("T", ["A0", "Technologie Pk."]).trip("U", ["Technologie Pk.", "A1"])
    [error] = plan.findings()
    assert (error.subject, error.guess) == ("Technologie Pk.", "Technologiepark")
    plan.table("stop_map", "timetable_stop,network_stop", f"{error.subject},{error.guess}")
    day = plan.load().day
    assert [day.network.metres_of(trip)[-1] for trip in day.timetable.trips] == [800, 800]


def test_a_feeds_stop_is_mapped_in_the_same_way():
    feed = Feed(A0=100, X=900).trip("T", ["A0", "X"])
    feed.tables["stops"][2][1] = "Technologie Pk."
    files = {"network.dxf": two_platforms().files()["network.dxf"], "feed.zip": feed.zip()}
    [lost] = said(draft_of(files), "timetable.unmatched_stop")
    assert (lost.subject, lost.guess, lost.certainty) == ("X", "Technologiepark", "sure")
    files["stop_map.csv"] = b"timetable_stop,network_stop\nX,Technologiepark\n"
    assert calls(draft_of(files)) == {"T": "A0X"}


def test_a_drawing_with_no_stops_gets_one_error():
    errors = Plan().track(0, 1000).trip("T", "ABC").findings()
    assert [(error.code, error.file) for error in errors] == [("drawing.no_stops", "network.dxf")]

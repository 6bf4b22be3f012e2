"""One setting is changed, however the file is laid out."""

import tomllib

import pytest

from simcore.findings import Findings
from simcore.inputs.settings.catalogue import catalogue
from simcore.inputs.settings.editing import stated_in, with_setting, with_settings
from simcore.inputs.settings.file import read_settings
from simcore.inputs.settings.keys import Settings

LAYOUTS = pytest.mark.parametrize(
    "text",
    [
        "",
        "# Our own\n[kpi]\nlate = 120  # by contract",
        '[operation]  # Our own\r\nhold = "first"\r\n\r\n# of KPIs\r\n[kpi]\r\nlate = 120\r\n',
        '[operation]\nassume = "plain"  # Our own\n',
        '# Our own\noperation.hold = "first"\noperation.gap = 4\n[kpi]\nlate = 120\n',
        'operation = { hold = "first" }  # Our own\n',
        "[operation.speed_ratio]  # Our own\nmean = 0.9\n[kpi]\nlate = 120\n",
        "[operation]\ngap = 4\n[kpi]\nlate = 120\n[operation.speed_ratio]\nmean = 0.9\n",
    ],
)


@LAYOUTS
def test_the_other_settings_and_the_comments_stay(text):
    written = with_setting(text.encode("utf-8-sig"), "operation.assume", "typical").decode()
    expected = tomllib.loads(text)
    expected.setdefault("operation", {})["assume"] = "typical"
    assert tomllib.loads(written) == expected
    assert all(f"#{line.partition('#')[2]}" in written for line in text.splitlines() if "#" in line)


@LAYOUTS
def test_several_keys_are_set_and_taken_out(text):
    changes = {"operation.speed_ratio.sd": 0.1, "network.layers": {"Gleis 1": 50}}
    changes |= {"operation.leeway": 5, "timetable.lines": ["1", "A, B"]}
    changes |= {"operation.gap": None, "operation.speed_ratio.mean": None, "road.sway": None}
    before = tomllib.loads(text)
    after = tomllib.loads(with_settings(text.encode(), changes).decode())
    for key in catalogue():
        assert stated_in(after, key) == changes.get(key, stated_in(before, key)), key


def test_every_key_is_explained_and_its_default_survives_a_form():
    defaults = Settings().model_dump(by_alias=True)
    for name, key in catalogue().items():
        assert key.title != name
        assert key.about.endswith(".")
        if text := key.text_of(stated_in(defaults, name)):
            written = with_settings(b"", {name: key.value_of(text)}).decode()
            read = read_settings(written, {}, findings := Findings())
            assert (read.model_dump(by_alias=True), list(findings)) == (defaults, []), name


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("network.snap_distance", "0,5", 0.5),
        ("network.layers", "Gleis A = 50, Wende=15", {"Gleis A": 50, "Wende": 15}),
        ("timetable.lines", '1, "A, B",007', ["1", "A, B", "007"]),
    ],
)
def test_a_fields_text_is_read(name, text, value):
    key = catalogue()[name]
    assert key.value_of(text) == key.value_of(key.text_of(value)) == value


@pytest.mark.parametrize("text", ["1,800", "nan", "2 min"])
def test_an_unclear_number_is_refused(text):
    with pytest.raises(ValueError, match="number"):
        catalogue()["dispatch.look_ahead"].value_of(text)


@pytest.mark.parametrize("text", [b"[operation", b"operation = 3", b"[kpi]\nlat = 3"])
def test_a_file_with_errors_is_not_written(text):
    assert with_setting(text, "operation.assume", "plain") is None

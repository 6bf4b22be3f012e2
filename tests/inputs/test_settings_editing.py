"""One setting is changed, however the file is laid out."""

import tomllib

import pytest

from simcore.inputs.settings.editing import with_setting


@pytest.mark.parametrize(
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
def test_the_other_settings_and_the_comments_stay(text):
    written = with_setting(text.encode("utf-8-sig"), "operation.assume", "typical").decode()
    expected = tomllib.loads(text)
    expected.setdefault("operation", {})["assume"] = "typical"
    assert tomllib.loads(written) == expected
    assert all(f"#{line.partition('#')[2]}" in written for line in text.splitlines() if "#" in line)


@pytest.mark.parametrize("text", [b"[operation", b"operation = 3", b"[kpi]\nlat = 3"])
def test_a_file_with_errors_is_not_written(text):
    assert with_setting(text, "operation.assume", "plain") is None

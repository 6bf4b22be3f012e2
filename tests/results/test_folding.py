"""A long doubt shows its gist, and folds the rest away."""

import pytest

from simcore.findings import Finding
from simcore.results.folding import folded
from simcore.results.templating import render_macro
from simcore.results.trust.verdict import Trust

REST = "Check the findings. " * 8


@pytest.mark.parametrize(
    "gist",
    [
        "Up to 748 calls depend on track that is assumed.",
        "At I. P. Pavlova and St. Mary's, 1.5% of the trams jam.",
        "It lacks 53 m (lines 53, 57).",
    ],
)
def test_the_gist_is_the_first_whole_sentence(gist):
    assert folded(f"{gist} {REST}") == (gist, REST)


def test_a_short_text_stays_whole():
    assert folded("Trams jam. Add a place.") == ("Trams jam. Add a place.", "")


@pytest.mark.parametrize(("severity", "is_folded"), [("warning", True), ("error", False)])
def test_the_remedy_of_an_unsound_result_is_never_folded(severity, is_folded):
    trust = Trust((Finding(severity, "trust.jam", f"<b> trams jam. {REST}", ""),))
    shown = render_macro("opening", trust, "")
    assert ("<summary>&lt;b&gt; trams jam.</summary>" in shown) == is_folded
    assert REST in shown

"""The piece of HTML that a notebook shows for a scenario or a result."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import jinja2

from simcore.charts.figure import Json
from simcore.charts.still_map import still_map
from simcore.results.trust.verdict import Trust

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("simcore.notebook", "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)
_templates.filters["picture"] = lambda svg: (
    "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
)


class Tile(NamedTuple):
    title: str
    value: str
    interval: str = ""
    meaning: str = ""


@dataclass(frozen=True)
class Card:
    """Its text is plain, and is escaped when shown. An unsound `trust` replaces the answer."""

    caption: str
    answer: str
    details: Sequence[object] = ()
    trust: Trust | None = None
    basis: str = ""
    tiles: Sequence[Tile] = ()
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    maps: Mapping[str, Json] = field(default_factory=dict)

    def html(self) -> str:
        maps = {title: still_map(figure) for title, figure in self.maps.items()}
        return _templates.get_template("card.html").render(card=self, trust=self.trust, maps=maps)

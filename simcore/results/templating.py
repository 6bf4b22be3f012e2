"""Renders the templates of results, as an offline file or as a part of one of the service's pages.

A result's content has one template. Where a page has something of its own to add, such as a button,
the template calls `slot(name)`, and the page fills it with `{% slot name %}`.
"""

from collections.abc import Callable, Mapping
from importlib.resources import files

import jinja2
from jinja2.runtime import Context
from pydantic_core import to_json

from simcore.charts.by_hour import hour_span
from simcore.charts.junction_map import light_map
from simcore.charts.labels import LABELS, duration, long_estimate, people
from simcore.charts.network_map import network_map
from simcore.clock import format_clock
from simcore.cosim.case_names import case_title
from simcore.findings import closed, counted
from simcore.results.finding_groups import grouped
from simcore.results.folding import folded
from simcore.results.headline import is_least_punctual, is_mostly_early, level_with
from simcore.results.loss_wording import cause_sentence, lights_sentence, where_in_words
from simcore.results.passenger_wording import PASSENGER_TILES
from simcore.results.roads import SHOWN_ROAD_KPIS
from simcore.results.template_cache import TemplateCache

_CHARTS, _OWN = files("simcore.charts") / "static", files("simcore.results") / "static"
_LEAFLET = files("xstatic.pkg.leaflet") / "data"
_STYLES = (
    _CHARTS / "theme.css",
    _OWN / "results.css",
    _LEAFLET / "leaflet.css",
    _CHARTS / "map" / "map.css",
)
MAP_SCRIPTS = tuple(
    f"map/{name}.js"
    for name in ("layer", "names", "sheet", "search", "tiles", "backdrop", "picture", "map")
)
_SCRIPTS = (
    files("plotly") / "package_data" / "plotly.min.js",
    _LEAFLET / "leaflet.js",
    *(_CHARTS / name for name in ("figures.js", "paper.js", "tables.js", *MAP_SCRIPTS)),
    _OWN / "charts.js",
)


@jinja2.pass_context
def _slot(context: Context, name: str, caller: Callable[[], str] = str) -> object:
    """What the page has put into this slot, or else the body of the `{% call %}`."""
    slots = context.get("slots", {})
    return slots[name] if name in slots else caller()


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("simcore.results"),
    bytecode_cache=TemplateCache(),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)
# A city's charts hold a million numbers, which Python's own encoder is slow to write.
_templates.policies["json.dumps_function"] = lambda value, **how: to_json(value, **how).decode()
_templates.policies["json.dumps_kwargs"] = {"ensure_ascii": True, "inf_nan_mode": "null"}
_templates.filters |= {
    "closed": closed,
    "counted": counted,
    "duration": duration,
    "folded": folded,
    "grouped": grouped,
}
_templates.filters["clock"] = lambda seconds: format_clock(seconds)[:-3]
_templates.globals["PASSENGER_TILES"] = PASSENGER_TILES
_templates.globals |= {"slot": _slot, "labels": LABELS, "ROAD_KPIS": SHOWN_ROAD_KPIS} | {
    function.__name__: function
    for function in (
        *(light_map, network_map, long_estimate, case_title, is_least_punctual, level_with),
        *(cause_sentence, lights_sentence, where_in_words, hour_span, people, is_mostly_early),
    )
}


def render_file(template: str, kind: str, name: str, /, **context: object) -> bytes:
    """One HTML file with its styles and scripts, titled like "NAME · Railcast KIND"."""
    frame = {
        "frame": "file.html",
        "is_file": True,
        "kind": kind,
        "name": name,
        "styles": [style.read_text("utf-8") for style in _STYLES],
        "scripts": (script.read_text("utf-8") for script in _SCRIPTS),
        **dict.fromkeys(("link_to", "download"), lambda *_, **__: ""),  # a file has no addresses
    }
    # Encoded piece by piece, since a city's report as one text takes several times the memory.
    pieces = _templates.get_template(template).generate(frame | context)
    return b"".join(piece.encode() for piece in pieces)


def render_embedded(template: str, context: Mapping[str, object]) -> str:
    """The content alone, for a page that has its own frame."""
    return _templates.get_template(template).render(context, frame="embedded.html", is_file=False)


def render_macro(name: str, *arguments: object) -> str:
    return str(getattr(_templates.get_template("macros.html").module, name)(*arguments))

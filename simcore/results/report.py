"""report.html: one file that opens offline."""

from importlib.resources import files

import jinja2
import polars as pl

from simcore.charts.delay_profile import delay_profile
from simcore.charts.figure import Json, line_colour
from simcore.charts.labels import LABELS
from simcore.charts.network_map import NetworkMap
from simcore.charts.time_distance import time_distance
from simcore.clock import format_clock
from simcore.experiments.experiment import Experiment
from simcore.findings import counted
from simcore.kpis.directions import Direction
from simcore.results.headline import KpiLookup, losses, on_time, worst_loss

_HEADLINE_KPIS = ("punctuality", "delay_mean", "delay_p85", "prdm", "excess_wait", "speed_kmh")
_MAP_KPIS = (
    "punctuality",
    "delay_mean",
    "delay_p85",
    "prdm",
    "bunching",
    "halting_time",
    "speed_kmh",
)
_TABLE_KPIS = ("punctuality", "early", "late", "delay_mean", "delay_p85", "prdm", "speed_kmh")
_LOSSES_LISTED = 8

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("simcore.results"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)
_templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
_templates.filters |= {"counted": counted, "clock": lambda seconds: format_clock(seconds)[:-3]}


def render_report(experiment: Experiment, kpi_frame: pl.DataFrame) -> str:
    scenario, lines = experiment.scenario, experiment.schedule.line_names
    kpis = KpiLookup(kpi_frame)
    all_losses = losses(experiment)
    network_map = NetworkMap(scenario)
    return _templates.get_template("report.html").render(
        experiment=experiment,
        scenario=scenario,
        settings=scenario.inputs.settings,
        kpis=kpis,
        labels=LABELS,
        headline_kpis=_HEADLINE_KPIS,
        table_kpis=_TABLE_KPIS,
        on_time=on_time(kpis),
        worst=worst_loss(all_losses, kpis),
        losses=all_losses[:_LOSSES_LISTED],
        colours={line: line_colour(line, lines) for line in lines},
        maps={
            kpi: network_map.coloured_by(LABELS[kpi], by_stop)
            for kpi in _MAP_KPIS
            if (by_stop := kpis.by_stop(kpi))
        },
        charts=[_charts(experiment, direction) for direction in experiment.directions.all],
        scripts=[
            (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
            (files("simcore.charts") / "figures.js").read_text("utf-8"),
        ],
    )


def _charts(experiment: Experiment, direction: Direction) -> Json:
    stops = [experiment.scenario.stop_name(stop) for stop in direction.stops]
    colour = line_colour(direction.line, experiment.schedule.line_names)
    profile, first = experiment.delay_profile, experiment.first
    return {
        "delay": delay_profile(
            stops,
            profile.mean[:, direction.calls],
            profile.half_width[0, direction.calls],
            experiment.scenario.inputs.settings.kpi.late,
            colour,
        ),
        "timeDistance": time_distance(
            experiment.schedule,
            experiment.directions,
            direction,
            stops,
            (first.arrivals, first.departures),
            colour,
        ),
    }

"""What a chart's button saves."""

import base64
import json
import re

import plotly.graph_objects as go

from simcore.charts.plotly_map import plotly_map

_NOTE_TITLE = """() => {
  const save = Plotly.downloadImage;
  Plotly.downloadImage = (figure, how) => {
    window.savedTitle = figure.layout.title.text;
    return save(figure, how);
  };
}"""
_CORNER = """async (source) => {
  const picture = Object.assign(new Image(), { src: source });
  await picture.decode();
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  pen.drawImage(picture, 0, 0);
  return [...pen.getImageData(0, 0, 1, 1).data];
}"""


def saved_picture(page, chart):
    """The file's name, its title, and the colour of its corner."""
    button = chart.get_by_label("Save as a picture")
    button.wait_for(state="attached")
    page.evaluate(_NOTE_TITLE)
    with page.expect_download() as saving:
        button.click()
    source = f"data:image/png;base64,{base64.b64encode(saving.value.path().read_bytes()).decode()}"
    corner = page.evaluate(_CORNER, source)
    return saving.value.suggested_filename, page.evaluate("savedTitle"), corner


def is_drawable(figure):
    """Plotly checks a chart against its schema, and a map in the form that a notebook gives it."""
    return bool(go.Figure(plotly_map(figure) if "layers" in figure else figure).data)


def figures_in(report):
    """The figures of a run's report.html: its maps by KPI, and two charts for each direction."""
    page = report.read_text("utf-8")
    kpis = re.findall(r'value="(\w+)"', re.search(r'<select name="kpi".*?</select>', page)[0])
    maps = re.findall(r'json">(.*?)</script>', re.search(r'<figure id="map".*?</figure>', page)[0])
    figures = json.loads(re.search(r'id="figures"[^>]*>(.*?)</script>', page)[1])
    return figures | {"maps": dict(zip(kpis, map(json.loads, maps), strict=True))}

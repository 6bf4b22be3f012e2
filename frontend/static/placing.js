// Places a disruption by a click on the map. The form's fields hold the place, and the map shows them.

const PLACE_COLOUR = "#d3271b";
const PIN = 5; // pixels; a radius may be too small to see
const placingMap = () => document.querySelector(".placing .js-plotly-plot");
const placeField = (name) => document.getElementById(`id_${name}`);
let lastPress = null;

// Plotly passes on a press that was no drag as a click, but that of a finger has no position.
document.addEventListener("pointerdown", (event) => (lastPress = event), true);

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".placing .nsewdrag")) return;
  const { data, layout } = placingMap();
  const box = target.getBoundingClientRect();
  const along = ([low, high], share) => low + share * (high - low);
  const [x, y] = nearestOnTrack(data[0], [
    along(layout.xaxis.range, (lastPress.clientX - box.left) / box.width),
    along(layout.yaxis.range, (box.bottom - lastPress.clientY) / box.height),
  ]);
  [placeField("x").value, placeField("y").value] = [x.toFixed(1), y.toFixed(1)];
  clearFields("from_stop", "to_stop");
  showPlace();
});

document.addEventListener("input", ({ target }) => {
  if (!placingMap() || !["x", "y", "radius", "from_stop", "to_stop"].includes(target.name)) return;
  if (target.value && target.name.endsWith("_stop")) clearFields("x", "y");
  showPlace();
});

document.addEventListener("chart:drawn", showPlace);

function clearFields(...names) {
  for (const field of names.map(placeField)) if (field) field.value = "";
}

function showPlace() {
  if (!placingMap()) return;
  const [x, y, radius] = ["x", "y", "radius"].map((name) => placeField(name)?.valueAsNumber);
  const circle = (x, y, r) => ({ type: "circle", x0: x - r, x1: x + r, y0: y - r, y1: y + r, line: { color: PLACE_COLOUR } });
  const shapes = [];
  if (Number.isFinite(x + y)) {
    const inPixels = { xsizemode: "pixel", ysizemode: "pixel", xanchor: x, yanchor: y };
    shapes.push({ ...circle(0, 0, PIN), ...inPixels, fillcolor: PLACE_COLOUR });
    if (radius > 0) shapes.push({ ...circle(x, y, radius), fillcolor: `${PLACE_COLOUR}33` });
  }
  Plotly.relayout(placingMap(), { shapes });
}

/** The track is one trace, with a null between its lines. */
function nearestOnTrack({ x: xs, y: ys }, [x, y]) {
  let [nearest, least] = [[x, y], Infinity];
  for (let at = 1; at < xs.length; at++) {
    if (xs[at - 1] === null || xs[at] === null) continue;
    const [x0, y0, dx, dy] = [xs[at - 1], ys[at - 1], xs[at] - xs[at - 1], ys[at] - ys[at - 1]];
    const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    const point = [x0 + share * dx, y0 + share * dy];
    const distance = Math.hypot(point[0] - x, point[1] - y);
    if (distance < least) [nearest, least] = [point, distance];
  }
  return nearest;
}

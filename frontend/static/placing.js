// Places a change or a table's row by a click on the map. The form's fields hold the place, and the map shows them.

const placingMap = () => RailMap.of(document.querySelector(".placing"));
const placeField = (name) => document.querySelector(`#id_${name}, [data-column="${name}"]`);

document.addEventListener("map:click", ({ detail: { map, point } }) => {
  if (map !== placingMap()) return;
  const { x, y } = map.nearestOnTrack(point) ?? { x: point[0], y: point[1] };
  const decimals = placeField("x").dataset.column ? 0 : 1; // a table's other rows may have decimal commas
  [placeField("x").value, placeField("y").value] = [x.toFixed(decimals), y.toFixed(decimals)];
  clearFields("from_stop", "to_stop");
  showPlace();
});

document.addEventListener("input", ({ target }) => {
  const name = target.dataset.column ?? target.name;
  if (!placingMap() || !["x", "y", "radius", "from_stop", "to_stop"].includes(name)) return;
  if (target.value && name.endsWith("_stop")) clearFields("x", "y");
  showPlace();
});

document.addEventListener("map:ready", showPlace);

function clearFields(...names) {
  for (const field of names.map(placeField)) if (field) field.value = "";
}

/** A pin too, since the radius may be too small to see. */
function showPlace() {
  const [x, y, radius] = ["x", "y", "radius"].map((name) => parseFloat(placeField(name)?.value));
  const pin = { points: Number.isFinite(x + y) ? [[x, y]] : [], colour: "bad", size: 10 };
  placingMap()?.setOverlay("place", radius > 0 ? [{ ...pin, radius, opacity: 0.25 }, pin] : pin);
}

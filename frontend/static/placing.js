// Places a disruption, or priority at lights, by a click on the map. The form's fields hold the place, and the map shows them.

const placingMap = () => RailMap.of(document.querySelector(".placing"));
const placeField = (name) => document.getElementById(`id_${name}`);

document.addEventListener("map:click", ({ detail: { map, point } }) => {
  if (map !== placingMap()) return;
  const { x, y } = map.nearestOnTrack(point) ?? { x: point[0], y: point[1] };
  [placeField("x").value, placeField("y").value] = [x.toFixed(1), y.toFixed(1)];
  clearFields("from_stop", "to_stop");
  showPlace();
});

document.addEventListener("input", ({ target }) => {
  if (!placingMap() || !["x", "y", "radius", "from_stop", "to_stop"].includes(target.name)) return;
  if (target.value && target.name.endsWith("_stop")) clearFields("x", "y");
  showPlace();
});

document.addEventListener("map:ready", showPlace);

function clearFields(...names) {
  for (const field of names.map(placeField)) if (field) field.value = "";
}

/** A pin too, since the radius may be too small to see. */
function showPlace() {
  const [x, y, radius] = ["x", "y", "radius"].map((name) => placeField(name)?.valueAsNumber);
  const pin = { points: Number.isFinite(x + y) ? [[x, y]] : [], colour: "bad", size: 10 };
  placingMap()?.setOverlay("place", radius > 0 ? [{ ...pin, radius, opacity: 0.25 }, pin] : pin);
}

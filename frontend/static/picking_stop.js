// Picks a drawn stop by a click on the map. The form's list holds the choice, and the map shows it.

const stopList = () => document.getElementById("id_drawn");

function pickStop(id, name) {
  // A name is offered where several platforms share it. Each route then takes the one on its way.
  stopList().value = [...stopList().options].some((option) => option.value === name) ? name : id;
  showPickedStop();
}

function showPickedStop() {
  const map = RailMap.of(document.querySelector(".placing"));
  const { value } = stopList();
  const picked = map?.plan.stops.filter(([, , id, name]) => value && (id === value || name === value)) ?? [];
  const points = picked.map(([x, y]) => [x, y]);
  const labels = picked.map(([, , , name], n) => (n ? "" : name));
  map?.setOverlay("picked", { points, labels, colour: "link", symbol: "ring", size: 22, width: 3 });
  return { map, points };
}

function goToPickedStop() {
  const { map, points } = showPickedStop();
  if (points.length) map.show(points[0], 500);
}

document.addEventListener("map:click", ({ detail: { map, point } }) => {
  const stop = map.nearestStop(point);
  if (stop) pickStop(stop.id, stop.name);
});
document.addEventListener("map:found", ({ detail: { stop } }) => pickStop(stop.ids[0], stop.name));
document.addEventListener("map:ready", showPickedStop);
document.addEventListener("change", ({ target }) => target === stopList() && goToPickedStop());

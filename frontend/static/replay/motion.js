// Where each vehicle is at a time, and what each signal shows.
// Motion is exact: it comes as pieces of constant acceleration.

const PIECE = 4; // time, distance, speed and acceleration
const RETRY_MS = 2000;

export class Motion {
  #spans = new Map();

  constructor(scene, onLoad, onFailure) {
    Object.assign(this, { scene, onLoad, onFailure, dimmed: new Set(scene.dimmed) });
  }

  /** Null while that time is still loading. Times after it are fetched ahead. */
  at(time) {
    const number = Math.floor(time / this.scene.span);
    const wanted = [number, number + 1, number + 2];
    for (const kept of this.#spans.keys()) if (Math.abs(kept - number) > 3) this.#spans.delete(kept);
    const missing = wanted.find((each) => !this.#spans.get(each));
    if (missing !== undefined && !this.loading) this.#load(missing);
    const span = this.#spans.get(number);
    if (!span) return null;

    const vehicles = [];
    for (const [movement, [ends, pieces]] of span.movements) {
      if (time < pieces[0] || time > ends) continue;
      let at = 0;
      while (pieces[at + PIECE] <= time) at += PIECE;
      const since = time - pieces[at];
      const front = pieces[at + 1] + since * (pieces[at + 2] + (since * pieces[at + 3]) / 2);
      const [name, line, route, length, inService] = this.scene.movements[movement];
      const body = [0, 0.33, 0.67, 1].map((share) => pointOn(this.scene.routes[route], front - share * length));
      const isEmpty = inService === null || time < inService;
      const cabin = isEmpty ? null : cabinAt(span.loads[movement], time);
      vehicles.push({ name, line, body, cabin, isEmpty, isDimmed: this.dimmed.has(Number(movement)) });
    }
    vehicles.sort((a, b) => b.isDimmed - a.isDimmed); // the others are drawn over them
    const aspects = span.faces.map(([times, letters]) => letters[Math.max(times.findLastIndex((each) => each <= time), 0)]);
    const disruptions = this.scene.disruptions.filter(({ start, end }) => start <= time && time < end);
    return { vehicles, aspects, disruptions };
  }

  async #load(number) {
    this.loading = true;
    try {
      const response = await fetch(`${this.scene.motionUrl}?span=${number}`);
      const { movements, faces, loads = {} } = await response.json();
      this.#spans.set(number, { movements: Object.entries(movements), faces, loads });
    } catch {
      this.onFailure();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    this.loading = false;
    this.onLoad();
  }
}

/** How many are on board, as it last left a stop. Null with no demand. */
function cabinAt([times, loads, capacity] = [], time) {
  return capacity ? { load: loads[times.findLastIndex((each) => each <= time)] ?? 0, capacity } : null;
}

/** A route's points are x, y and distance. */
function pointOn(points, distance) {
  let [low, high] = [0, points.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle][2] <= distance) low = middle;
    else high = middle;
  }
  const [[x0, y0, d0], [x1, y1, d1]] = [points[low], points[high]];
  const share = Math.min(Math.max((distance - d0) / (d1 - d0 || 1), 0), 1);
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

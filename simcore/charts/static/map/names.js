// Writes names on a map, each where it covers no other. What finds no room waits for a closer view.

class MapNames {
  static #HEIGHT = 14; // pixels
  static #GAP = 7; // pixels from its point
  static #SAME_PLACE = 300; // m within which platforms of one name share it
  static #CELL = 4; // pixels, of the grid that says where there is track
  static #widths = new Map();

  /** One point for each name and place. Those with most platforms come first, since they are the hubs. */
  static places(stops) {
    const byName = new Map();
    for (const [x, y, id, name] of stops) {
      const own = byName.get(name) ?? byName.set(name, []).get(name);
      const place = own.find((each) => Math.hypot(each.x - x, each.y - y) < MapNames.#SAME_PLACE);
      if (place) place.ids.push(id);
      else own.push({ x, y, name, ids: [id] });
    }
    return [...byName.values()].flat().sort((a, b) => b.ids.length - a.ids.length);
  }

  /** The `frame` is the part of the view that shows now, as left, top, right and bottom. */
  constructor(pen, view, frame = [0, 0, view.width, view.height]) {
    Object.assign(this, { pen, view, frame, written: [] });
  }

  /** Names then keep so many pixels off these lines, where they can. */
  spare(layers, clearance = 0) {
    this.clearance = clearance;
    const [cell, { width, height }] = [MapNames.#CELL, this.view];
    this.columns = Math.ceil(width / cell);
    const taken = (this.taken = new Uint8Array(this.columns * Math.ceil(height / cell)));
    for (const layer of layers) {
      layer.walk(this.view, cell, (x, y) => {
        if (x >= 0 && x < width && y >= 0) taken[Math.floor(y / cell) * this.columns + Math.floor(x / cell)] = 1;
      });
    }
  }

  writeLabels(layer) {
    if (layer.hidden) return;
    layer.labels?.forEach((label, item) => {
      const gap = MapNames.#GAP + layer.of("size", item) / 3;
      if (label) this.#write(label, layer.pixelOf(this.view, item), { weight: 700, gap, air: 1, mayCover: true });
    });
  }

  /** From afar names keep further apart, so that they do not hide the network. */
  writeStops(places) {
    const { left, top, scale } = this.view;
    const style = { weight: 400, gap: MapNames.#GAP + (this.clearance ?? 0), air: scale < 0.08 ? 10 : scale < 0.2 ? 6 : 3, mayCover: scale >= 0.2 };
    for (const { x, y, name } of places) this.#write(name, [(x - left) * scale, (top - y) * scale], style);
  }

  #write(words, [x, y], { weight, gap, air, mayCover }) {
    const { pen, view, frame } = this;
    if (x < 0 || y < 0 || x > view.width || y > view.height) return;
    const [font, height] = [`${weight} 11.5px system-ui, sans-serif`, MapNames.#HEIGHT];
    if (this.font !== font) pen.font = this.font = font;
    const key = weight + words;
    const width = MapNames.#widths.get(key) ?? MapNames.#widths.set(key, pen.measureText(words).width).get(key);
    const shows = x >= frame[0] && y >= frame[1] && x <= frame[2] && y <= frame[3];
    const [east, west, middle, level] = [x + gap, x - gap - width, x - width / 2, y - height / 2];
    const free = [[east, level], [west, level], [middle, y - gap - height], [middle, y + gap], [east - 3, y - height - 4], [west + 3, y + 4], [east - 3, y + 4], [west + 3, y - height - 4]]
      .map(([left, top]) => [left, top, left + width, top + height])
      .filter((each) => (shows ? MapNames.#holds(frame, each) : !MapNames.#meet(frame, each, 0)) && !this.written.some(({ box }) => MapNames.#meet(box, each, air)));
    const box = free.find((each) => !this.#coversTrack(each)) ?? (mayCover && free[0]);
    if (!box) return;
    this.written.push({ words, box });
    const [fillStyle, strokeStyle] = ["ink", "card"].map((name) => MapLayer.colour(name, view.isDark));
    Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 3, lineJoin: "round", textBaseline: "middle" });
    pen.strokeText(words, box[0], box[1] + height / 2);
    pen.fillText(words, box[0], box[1] + height / 2);
  }

  #coversTrack(box) {
    const [left, top, right, bottom] = box.map((each, side) => Math.floor((each + (side < 2 ? -1 : 1) * this.clearance) / MapNames.#CELL));
    for (let row = top; this.taken && row <= bottom; row++) {
      for (let column = left; column <= right; column++) if (this.taken[row * this.columns + column]) return true;
    }
    return false;
  }

  static #meet(a, b, air) {
    return a[0] - air < b[2] && b[0] - air < a[2] && a[1] - air < b[3] && b[1] - air < a[3];
  }

  static #holds(outer, inner) {
    return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
  }
}

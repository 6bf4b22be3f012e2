// One layer of a map: how it is painted, and what of it lies near a point. map.js describes its JSON.
// A `view` has the metres of its `left` and `top` edges, a `scale` in pixels per metre, a `width`, a `height` and `isDark`.

class MapLayer {
  /** In the light theme, and in the dark. */
  static #COLOURS = {
    ink: ["#1c2430", "#e6eaf0"], faint: ["#5c6775", "#9aa6b5"], card: ["#ffffff", "#1a212b"], link: ["#1c66a8", "#7db8ee"],
    good: ["#12805e", "#4cc9a0"], warning: ["#b97f00", "#e9b949"], bad: ["#d3271b", "#f2796f"],
    water: ["#d9e9f5", "#1b3045"], street: ["#e4e7ec", "#29323f"], road: ["#d5dae1", "#343f4e"],
  };
  /** A symbol's corners and how far it is turned, in turns. Any other is a circle. */
  static #SYMBOLS = {
    "triangle-up": [3, 0], "triangle-right": [3, 0.25], "triangle-down": [3, 0.5], "triangle-left": [3, 0.75],
    diamond: [4, 0], square: [4, 0.125], pentagon: [5, 0], hexagon: [6, 0],
  };
  /** With every second corner pulled in by so much. */
  static #STARS = { star: [10, 0, 0.45], cross: [8, 0, 0.35], x: [8, 0.125, 0.35], hexagram: [12, 0, 0.6] };
  static #BATCH = 200; // lines to a stroke, since one long path is slow to paint
  static #GRAIN = 1; // pixels; points that are closer together are skipped

  static colour(colour, isDark) {
    const pair = Array.isArray(colour) ? colour : MapLayer.#COLOURS[colour];
    return pair ? pair[Number(isDark)] : colour;
  }

  /** For hits. A mark is as near as its edge, so that it wins over the line that it lies on. */
  static byNearness(a, b) {
    return a.gap - b.gap || a.distance - b.distance;
  }

  constructor(json) {
    Object.assign(this, { colour: "ink", width: 2, size: 8, opacity: 1, aside: 0 }, json);
    this.shapes = this.lines ?? this.areas?.map((rings) => rings[0]) ?? (this.points ?? []).map((point) => [point]);
    this.boxes = new Float64Array(4 * this.shapes.length);
    this.shapes.forEach((shape, item) => this.boxes.set(MapLayer.boxOf(shape), 4 * item));
  }

  /** Left, bottom, right and top. */
  static boxOf(points) {
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points) {
      [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)];
    }
    return [left, bottom, right, top];
  }

  /** What one item has of a property that is given for all, or as a list. */
  of(property, item) {
    return Array.isArray(this[property]) ? this[property][item] : this[property];
  }

  paint(pen, view) {
    if (this.hidden || view.scale < (this.fromScale ?? 0)) return;
    const [colour, items] = [MapLayer.colour(this.colour, view.isDark), this.#inView(view)];
    pen.save();
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, globalAlpha: this.opacity, lineWidth: this.width });
    if (this.lines) this.#paintLines(pen, view, items);
    else if (this.areas) this.#paintAreas(pen, view, items);
    else for (const item of items) this.#paintPoint(pen, view, item);
    pen.restore();
  }

  /** The item that is painted nearest to a pixel, with its distance, if one is within so many pixels. */
  hit(view, [x, y], reach) {
    if (this.hidden || this.areas) return null;
    const [east, north, around] = [view.left + x / view.scale, view.top - y / view.scale, (reach + 30) / view.scale];
    let best = null;
    for (const item of this.#within(east - around, north - around, east + around, north + around)) {
      const distance = this.lines
        ? MapLayer.#foot(this.#pixels(view, this.lines[item]), x, y).distance
        : Math.hypot(...this.pixelOf(view, item).map((each, axis) => each - [x, y][axis]));
      const outside = this.lines ? distance : distance - this.of("size", item) / 2;
      const gap = this.symbol === "ring" ? Math.min(distance, Math.abs(outside)) : Math.max(outside, 0);
      const hit = { layer: this, item, distance, gap };
      if (Math.min(gap, outside) <= reach && (!best || MapLayer.byNearness(hit, best) <= 0)) best = hit;
    }
    return best;
  }

  /** The point of its lines that is nearest to a point, all in metres. */
  nearest([x, y]) {
    let best = null;
    this.lines.forEach((line, item) => {
      const [left, bottom, right, top] = this.boxes.subarray(4 * item);
      if (Math.max(left - x, x - right, bottom - y, y - top) > best?.distance) return;
      const foot = MapLayer.#foot(line.flatMap(([east, north]) => [east, north]), x, y);
      if (!(best?.distance <= foot.distance)) best = { ...foot, line };
    });
    return best;
  }

  pixelOf(view, item) {
    const [[x, y], [east, north]] = [this.points[item], this.headings?.[item] ?? [0, 0]];
    const aside = (this.aside * this.of("size", item)) / 2;
    return [(x - view.left) * view.scale + aside * north, (view.top - y) * view.scale + aside * east];
  }

  /** A sample for the legend, round a pixel. */
  paintSample(pen, x, y, isDark) {
    const shape = this.points ? { points: [[0, 0]] } : { lines: [[[-7, 0], [7, 0]]] };
    const size = Math.min(Math.max(this.of("size", 0) ?? 8, 7), 12);
    const { colour, opacity, dash, symbol, rim } = this;
    const sample = new MapLayer({ ...shape, colour, opacity, dash, symbol, rim, size, width: Math.min(Math.max(this.width, 1.5), 6) });
    sample.paint(pen, { left: -x, top: y, scale: 1, width: 2 * x, height: 2 * y, isDark });
  }

  /** Calls `visit` with pixels all along its lines, at most so far apart. */
  walk(view, step, visit) {
    for (const item of this.#inView(view)) {
      const line = this.#pixels(view, this.lines[item]);
      for (let at = 2; at < line.length; at += 2) {
        const [x, y, right, down] = [line[at - 2], line[at - 1], line[at] - line[at - 2], line[at + 1] - line[at - 1]];
        const steps = Math.min(Math.ceil((Math.abs(right) + Math.abs(down)) / step), 1000);
        for (let done = 0; done <= steps; done++) visit(x + (right * done) / steps, y + (down * done) / steps);
      }
    }
  }

  #inView({ left, top, width, height, scale }) {
    const around = 30 / scale + (this.radius ?? 0);
    return this.#within(left - around, top - height / scale - around, left + width / scale + around, top + around);
  }

  #within(left, bottom, right, top) {
    const [boxes, items] = [this.boxes, []];
    for (let at = 0; at < boxes.length; at += 4) {
      if (boxes[at] <= right && boxes[at + 1] <= top && boxes[at + 2] >= left && boxes[at + 3] >= bottom) items.push(at / 4);
    }
    return items;
  }

  #paintLines(pen, view, items) {
    const isThin = this.width <= 1.5 && !this.dash;
    Object.assign(pen, { lineCap: isThin || this.dash ? "butt" : "round", lineJoin: isThin ? "bevel" : "round" });
    pen.setLineDash(this.dash ?? []);
    for (let first = 0; first < items.length; first += MapLayer.#BATCH) {
      pen.beginPath();
      for (const item of items.slice(first, first + MapLayer.#BATCH)) this.#trace(pen, view, this.lines[item]);
      pen.stroke();
    }
  }

  #paintAreas(pen, view, items) {
    for (const item of items) {
      pen.beginPath();
      for (const ring of this.areas[item]) this.#trace(pen, view, ring);
      pen.fill("evenodd");
    }
  }

  #trace(pen, view, line) {
    const pixels = this.#pixels(view, line);
    pen.moveTo(pixels[0], pixels[1]);
    for (let at = 2; at < pixels.length; at += 2) pen.lineTo(pixels[at], pixels[at + 1]);
  }

  /** A line as x, y, x, y… One that has a side is moved there by half its width, at any scale. */
  #pixels({ left, top, scale }, line) {
    const [pixels, grain] = [[], this.aside ? this.width : MapLayer.#GRAIN];
    let [lastX, lastY] = [Infinity, Infinity];
    for (let at = 0; at < line.length; at++) {
      const x = (line[at][0] - left) * scale;
      const y = (top - line[at][1]) * scale;
      if (Math.abs(x - lastX) + Math.abs(y - lastY) >= grain || at === line.length - 1) pixels.push((lastX = x), (lastY = y));
    }
    if (!this.aside) return pixels;
    const [moved, aside] = [[], this.aside * (this.width / 2 + 0.25)];
    for (let at = 0; at < pixels.length; at += 2) {
      const [before, after] = [Math.max(at - 2, 0), Math.min(at + 2, pixels.length - 2)];
      const [right, down] = [pixels[after] - pixels[before], pixels[after + 1] - pixels[before + 1]];
      const share = aside / (Math.sqrt(right * right + down * down) || 1);
      moved.push(pixels[at] - down * share, pixels[at + 1] + right * share);
    }
    return moved;
  }

  #paintPoint(pen, view, item) {
    const [x, y] = this.pixelOf(view, item);
    const radius = this.radius ? this.radius * view.scale : this.of("size", item) / 2;
    const [corners, turned, pulled] = MapLayer.#SYMBOLS[this.symbol] ?? MapLayer.#STARS[this.symbol] ?? [];
    pen.beginPath();
    if (!corners) pen.arc(x, y, radius, 0, 2 * Math.PI);
    for (let corner = 0; corner < corners; corner++) {
      const [angle, reach] = [2 * Math.PI * (turned + corner / corners), 1.2 * radius * (corner % 2 ? (pulled ?? 1) : 1)];
      pen.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
    }
    pen.closePath();
    if (this.symbol === "ring") return pen.stroke();
    pen.fill();
    if (!this.rim) return;
    Object.assign(pen, { strokeStyle: MapLayer.colour(this.rim, view.isDark), lineWidth: 1 });
    pen.stroke();
  }

  /** The nearest point of a line that is given as x, y, x, y…, and the line's heading there. */
  static #foot(line, x, y) {
    let best = { distance: Infinity };
    for (let at = 2; at < line.length; at += 2) {
      const [x0, y0, dx, dy] = [line[at - 2], line[at - 1], line[at] - line[at - 2], line[at + 1] - line[at - 1]];
      const length = Math.hypot(dx, dy) || 1;
      const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / length ** 2, 0), 1);
      const distance = Math.hypot(x0 + share * dx - x, y0 + share * dy - y);
      if (distance < best.distance) best = { x: x0 + share * dx, y: y0 + share * dy, distance, heading: [dx / length, dy / length] };
    }
    return best;
  }
}

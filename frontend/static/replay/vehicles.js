// The vehicles, signals and disruptions of a moment, as an overlay of the map.

import { Gauges } from "./gauges.js";
import { drawDisruptions, drawFaces } from "./lineside.js";

const DOT = 8; // the radius of a vehicle that is too small to have a length
const BODIES_FROM = 0.6; // pixels per metre
const EMPTY_COLOUR = "#8b949e";
const DIMMED = 0.25; // opacity

export class Vehicles {
  #dots = new Map();
  moment = { vehicles: [], aspects: [], disruptions: [] };

  constructor(map, scene) {
    Object.assign(this, { map, scene, gauges: new Gauges(scene.fullness, DOT) });
    map.setOverlay("vehicles", (pen, view) => this.#paint(pen, view));
  }

  show(moment) {
    this.moment = moment;
    this.map.overlaySheet.paintNow();
  }

  at([x, y]) {
    const view = this.map.view;
    const isNear = ([right, down]) => Math.hypot(right - x, down - y) < DOT + 2;
    return this.moment.vehicles.findLast(({ body }) => isNear(this.#front(view, body)) || body.some((point) => isNear(pixelIn(view, point))));
  }

  #paint(pen, view) {
    const { moment, scene } = this;
    const [pixel, width] = [(point) => pixelIn(view, point), Math.max(2.4 * view.scale, 5)];
    Object.assign(pen, { lineCap: "round", lineJoin: "round" });
    drawDisruptions(pen, pixel, moment.disruptions, width);
    drawFaces(pen, view, pixel, scene.faces, moment.aspects);
    pen.lineWidth = width;
    for (const { name, line, body, cabin, isEmpty, isDimmed } of moment.vehicles) {
      pen.globalAlpha = isDimmed ? DIMMED : 1;
      if (view.scale >= BODIES_FROM) {
        pen.beginPath();
        for (const point of body) pen.lineTo(...pixel(point));
        pen.strokeStyle = isEmpty ? EMPTY_COLOUR : scene.colours[line];
        pen.stroke();
      }
      const [x, y] = this.#front(view, body);
      if (cabin) this.gauges.draw(pen, x, y, cabin, view.isDark);
      pen.drawImage(this.#dot(isEmpty ? null : line), x - DOT, y - DOT, 2 * DOT, 2 * DOT);
      if (name === scene.spotlight?.trip) this.#ring(pen, x, y, cabin ? this.gauges.reach : DOT, MapLayer.colour("ink", view.isDark));
    }
    pen.globalAlpha = 1;
  }

  /** From afar a vehicle keeps to its side of the track, so that one that meets it shows too. */
  #front(view, [front, behind]) {
    const [[x, y], east, north] = [pixelIn(view, front), front[0] - behind[0], front[1] - behind[1]];
    const aside = view.scale < BODIES_FROM ? (this.scene.aside * DOT * 0.6) / (Math.hypot(east, north) || 1) : 0;
    return [x + aside * north, y + aside * east];
  }

  #ring(pen, x, y, around, strokeStyle) {
    pen.save();
    Object.assign(pen, { strokeStyle, lineWidth: 2 });
    pen.beginPath();
    pen.arc(x, y, around + 3, 0, 2 * Math.PI);
    pen.stroke();
    pen.restore();
  }

  /** Drawn once for each line, since text is slow to draw. An empty run has no line, and is a ring. */
  #dot(line) {
    if (!this.#dots.has(line)) {
      const dot = document.createElement("canvas");
      const pen = MapSheet.penFor(dot, 4 * DOT, 4 * DOT);
      pen.fillStyle = line === null ? EMPTY_COLOUR : this.scene.colours[line];
      pen.arc(2 * DOT, 2 * DOT, 2 * DOT, 0, 2 * Math.PI);
      if (line === null) pen.arc(2 * DOT, 2 * DOT, DOT, 2 * Math.PI, 0, true);
      pen.fill();
      Object.assign(pen, { fillStyle: "#fff", font: "bold 19px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
      pen.fillText(line?.slice(0, 3) ?? "", 2 * DOT, 2 * DOT + 1, 3.4 * DOT);
      this.#dots.set(line, dot);
    }
    return this.#dots.get(line);
  }
}

function pixelIn({ left, top, scale }, [x, y]) {
  return [(x - left) * scale, (top - y) * scale];
}

// How full a vehicle is, as a ring round it that closes as it fills.

const STEPS = 20; // of a whole ring, each drawn once, since arcs are slow to draw
const WIDTH = 3.5; // pixels

export class Gauges {
  #pictures = new Map();

  /** `classes` are the least share of each, and its colour. */
  constructor(classes, around) {
    Object.assign(this, { classes, radius: around + WIDTH / 2 + 0.5, reach: around + WIDTH + 1 });
  }

  draw(pen, x, y, { load, capacity }, isDark) {
    const step = Math.floor((STEPS * load) / capacity);
    const key = 2 * step + isDark;
    if (!this.#pictures.has(key)) this.#pictures.set(key, this.#picture(step, isDark));
    pen.drawImage(this.#pictures.get(key), x - this.reach, y - this.reach, 2 * this.reach, 2 * this.reach);
  }

  #picture(step, isDark) {
    const picture = document.createElement("canvas");
    const pen = MapSheet.penFor(picture, 4 * this.reach, 4 * this.reach);
    const arc = (share, strokeStyle, width) => {
      Object.assign(pen, { strokeStyle, lineWidth: 2 * width });
      pen.beginPath();
      pen.arc(2 * this.reach, 2 * this.reach, 2 * this.radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
      pen.stroke();
    };
    arc(1, MapLayer.colour("card", isDark), WIDTH + 1);
    arc(1, MapLayer.colour("road", isDark), WIDTH);
    arc(step / STEPS, this.classes.findLast(([least]) => step / STEPS >= least)[1], WIDTH);
    return picture;
  }
}

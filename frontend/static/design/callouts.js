// Says on the map, at its place, why something cannot work. One that is out of view waits at the edge.

import { button, element, refill } from "./elements.js";
import { sentence } from "./words.js";

const GAP = 18; // pixels from its place
const MARGIN = 48; // pixels that are left to the search and the scale
const BUTTONS = 48; // pixels that are left to the zoom buttons

export class Callouts {
  #points = [];

  constructor(map, actions) {
    Object.assign(this, { map, actions, box: element("div", { className: "callouts", role: "alert" }) });
    map.stage.append(this.box);
    map.leaflet.on("move zoom resize", () => this.#place());
  }

  /** Each error has a `point`, and the `place` of its step if it is a step's. */
  show(errors, open) {
    const { correct, remove } = this.actions;
    this.#points = errors.map((each) => each.point);
    refill(this.box, [errors, open], () =>
      errors.map(({ place, ...error }) => {
        const remedies = place === undefined ? [] : [place !== open && button("Correct it", () => correct(place)), button("Drop it", () => remove(place))];
        return element("div", { className: "callout" }, element("p", {}, sentence(error)), element("div", { className: "actions" }, remedies));
      }),
    );
    this.#place();
  }

  #place() {
    const { clientWidth, clientHeight } = this.map.ground;
    const within = (value, least, most) => Math.max(Math.min(value, most), least);
    [...this.box.children].forEach(({ style, offsetWidth, offsetHeight }, number) => {
      const [x, y] = this.map.toPixel(this.#points[number]);
      const above = y - GAP - offsetHeight;
      style.left = `${within(x - offsetWidth / 2, 4, clientWidth - offsetWidth - BUTTONS)}px`;
      style.top = `${within(above < MARGIN ? y + GAP : above, MARGIN, clientHeight - offsetHeight - MARGIN / 2)}px`;
    });
  }
}

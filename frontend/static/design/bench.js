// Holds one tool at a time, and hands it the pointer and its form. What it makes goes into the draft.
//
// A tool is a set of functions of its `values`, and of the `ground`: the network before its step.
// A `pointer` has a `point`, and the `reach` in metres within which it means a thing.
//
//   blank(ground, steps)            Values to start from, over those of its form
//   click(values, pointer, ground)  The values after a click, or null if it means nothing
//   edits(values, ground)           None while the step is unfinished
//   title(values, ground), hint(values, ground), marks(values, ground)   Its words, and its layers on the map
// and may have:
//   hover(values, pointer, ground)  Layers that show what a click would do
//   grab(values, pointer, ground)   If something can be dragged there: a function from a pointer to values
//   changed(values, name, ground)   The values after a field has changed
//   fill(form, values, ground)      Makes the form's lists
//   actions                         For the form's buttons, by name: (values, button's value, ground) => values
//   isOver(before, after, ground)   Whether this click closes the step
//   line(values)                    The line whose way is shown
//   isSingle                        Once it has made its edits, a click starts the next step
//   picksStops                      A stop that is found by name counts as a click
//   patience                        Milliseconds to wait for the next click, before a check

import { defaultsOf, showValues, valueOf } from "./fields.js";

const REACH = 12; // pixels
const DRAG = 4; // pixels, from which a press is no click

export class Bench {
  #name = null;
  #drag = null;
  #hasDragged = false;
  #isCorrecting = false;
  #shown = null;
  #early = []; // clicks that wait for the check, since they may be at a stop that it brings
  #defaults = new Map();

  constructor(root, map, tools, draft, review) {
    Object.assign(this, { root, map, tools, draft, review });
    for (const form of root.querySelectorAll("form[data-tool]")) this.#defaults.set(form.dataset.tool, defaultsOf(form));
    this.#listenToMap();
    this.#listenToPanel();
  }

  get tool() {
    return this.tools[this.#name];
  }

  get values() {
    return this.draft.openStep?.values ?? this.#blank();
  }

  get #form() {
    return this.root.querySelector(`form[data-tool="${this.#name}"]`);
  }

  /** Null lays the tool down. */
  choose(name) {
    this.draft.close();
    [this.#name, this.#isCorrecting, this.#early] = [name, false, []];
    this.map.removeOverlay("hover");
    this.root.dispatchEvent(new Event("design:tool"));
  }

  correct(place) {
    this.draft.reopen(place);
    this.#isCorrecting = true;
    this.show();
  }

  /** Finishes the open step, or with none lays the tool down. */
  finish() {
    this.choose(this.draft.openStep ? this.#name : null);
  }

  show() {
    const { root, map, draft, review } = this;
    this.#name = draft.openStep?.tool ?? this.#name;
    this.#isCorrecting &&= Boolean(draft.openStep);
    for (const each of root.querySelectorAll("button[data-tool]")) each.ariaPressed = each.dataset.tool === this.#name;
    for (const each of root.querySelectorAll("form[data-tool]")) each.hidden = each !== this.#form;
    root.classList.toggle("has-tool", Boolean(this.tool));
    map.leaflet.doubleClickZoom[this.tool ? "disable" : "enable"]();
    if (this.#early.length && !review.isGroundAwaited) queueMicrotask(() => this.#early.splice(0).forEach((click) => this.#click(...click)));
    if (!this.tool) return map.removeOverlay("tool");
    const [form, { values, tool }] = [this.#form, this];
    tool.fill?.(form, values, review.ground);
    showValues(form, values, this.#shown);
    this.#shown = values;
    form.querySelector(".hint").textContent = this.#isNext() || !tool.isSingle || !this.#hasEdits() ? tool.hint(values, review.ground) : "Click or drag on the map to correct it.";
    form.querySelector(".done").hidden = !draft.openStep;
    map.setOverlay("tool", tool.marks(this.#drag?.values ?? values, review.ground, true));
  }

  #blank() {
    return { ...this.#defaults.get(this.#name), ...this.tool.blank?.(this.review.ground, this.draft.steps) };
  }

  #hasEdits() {
    return Boolean(this.draft.openStep?.edits.length);
  }

  /** Whether a click starts another step. One that was refused or reopened takes the click itself. */
  #isNext() {
    return this.tool.isSingle && this.#hasEdits() && !this.#isCorrecting && this.review.verdicts[this.draft.open].state !== "refused";
  }

  /** The values and the ground that a click would work on. */
  #underPointer() {
    return this.#isNext() ? [this.#blank(), this.review.network] : [this.values, this.review.ground];
  }

  #editsOf(values, ground) {
    const { retime, supplement } = values;
    const timing = { ...(retime === false && { retime }), ...(Number.isFinite(supplement) && { supplement }) };
    return this.tool.edits(values, ground).map((edit) => ({ ...edit, ...timing }));
  }

  #put(values, ground = this.review.ground) {
    const edits = this.#editsOf(values, ground);
    this.draft.put({ tool: this.#name, values, edits, title: edits.length ? this.tool.title(values, ground) : "" });
  }

  #click(point, reach = REACH / this.map.scale) {
    if (!this.tool) return;
    const [before, ground] = this.#underPointer();
    const after = this.#early.length ? null : this.tool.click(before, { point, reach }, ground);
    if (!after && this.review.isGroundAwaited) this.#early.push([point, reach]);
    if (!after) return;
    // Until a step is checked, the map still shows what it changed, and invites the same click again.
    if (this.#isNext() && JSON.stringify(this.#editsOf(after, ground)) === JSON.stringify(this.draft.openStep.edits)) return;
    if (this.#isNext()) this.draft.close();
    this.#put(after, ground);
    this.map.removeOverlay("hover");
    if (this.tool.isOver?.(before, after, ground)) this.draft.close();
  }

  #grab(pointer) {
    const own = this.tool.grab?.(this.values, pointer, this.review.ground);
    if (own || !this.#isNext()) return own && { move: own, ground: this.review.ground };
    const move = this.tool.grab?.(this.#blank(), pointer, this.review.network);
    return move && { move, ground: this.review.network, isNext: true };
  }

  #hover(pointer) {
    const [[values, ground], canGrab] = [this.#underPointer(), Boolean(this.#grab(pointer))];
    this.map.ground.classList.toggle("grabs", canGrab);
    this.map.setOverlay("hover", this.tool.hover?.(values, pointer, ground) ?? []);
  }

  #listenToMap() {
    const { map } = this;
    const pointerAt = (point) => ({ point, reach: REACH / map.scale });
    const centre = () => map.fromLatLng(map.leaflet.getCenter());
    map.on("click", ({ point, event }) => event.detail < 2 && !this.#hasDragged && this.#click(point));
    map.leaflet.on("dblclick", () => this.tool && !this.tool.isSingle && this.draft.close());
    map.on("leave", () => map.removeOverlay("hover"));
    map.on("found", ({ stop }) => {
      if (!this.tool?.picksStops) return;
      this.#click([stop.x, stop.y], 100);
      map.search.field.value = "";
      map.removeOverlay("found");
    });
    map.on("press", ({ point, pixel, event }) => {
      const grabbed = this.tool && !event.button && this.#grab(pointerAt(point));
      [this.#drag, this.#hasDragged] = [grabbed ? { ...grabbed, pixel } : null, false];
      if (!grabbed) return;
      map.leaflet.dragging.disable();
      map.ground.setPointerCapture(event.pointerId);
    });
    map.on("move", ({ point, pixel, event }) => {
      const drag = this.#drag;
      if (!drag) return this.tool && !event.buttons && this.#hover(pointerAt(point));
      this.#hasDragged ||= Math.hypot(pixel[0] - drag.pixel[0], pixel[1] - drag.pixel[1]) >= DRAG;
      if (!this.#hasDragged) return;
      drag.values = drag.move(pointerAt(point));
      map.removeOverlay("hover");
      map.setOverlay("tool", this.tool.marks(drag.values, drag.ground, true));
    });
    map.ground.addEventListener("lostpointercapture", () => {
      const { values, ground, isNext } = this.#drag ?? {};
      this.#drag = null;
      map.leaflet.dragging.enable();
      if (values && isNext) this.draft.close();
      if (values) this.#put(values, ground);
    });
    // From the keyboard the middle of the map is the pointer.
    map.leaflet.on("moveend", () => this.tool && map.ground.matches(".steered:focus") && this.#hover(pointerAt(centre())));
    map.ground.addEventListener("keyup", ({ key }) => /^(Tab|Arrow| )/.test(key) && map.ground.classList.add("steered"));
    map.ground.addEventListener("pointermove", () => map.ground.classList.remove("steered"));
    map.ground.addEventListener("keydown", (event) => {
      if (event.key === " ") this.#click(centre());
      else if (event.key === "Enter") this.draft.close();
      else return;
      event.preventDefault();
    });
  }

  #listenToPanel() {
    for (const each of this.root.querySelectorAll("button[data-tool]")) {
      each.onclick = () => this.choose(each.dataset.tool === this.#name ? null : each.dataset.tool);
    }
    for (const form of this.root.querySelectorAll("form[data-tool]")) {
      form.onchange = ({ target }) => {
        if (form !== this.#form) return;
        const values = { ...this.values, [target.name]: valueOf(target) };
        this.#put(this.tool.changed?.(values, target.name, this.review.ground) ?? values);
      };
      form.onclick = ({ target }) => {
        const action = target.matches("button[name]") && this.tool.actions[target.name];
        if (action) this.#put(action(this.values, target.value, this.review.ground));
      };
      form.onsubmit = (event) => event.preventDefault();
      form.querySelector(".done").onclick = () => {
        this.draft.close();
        this.root.querySelector(`button[data-tool="${this.#name}"]`).focus();
      };
    }
  }
}

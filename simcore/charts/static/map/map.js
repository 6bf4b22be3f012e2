// The one map: Leaflet in the scenario's own metres, painted on a canvas.
//
// A page includes parts/map_scripts.html, and has {% chart plan "What it shows" "tall map" %}.
// simcore/charts/plan_view.py makes the plan. A point is [x, y] in metres, and a pixel is [right, down]
// from the map's corner.
//
//   plan   { layers, stops: [[x, y, id, name]] }, and any of:
//     view      Two corners of the first view
//     onPaper   A layer of labels, for print and pictures
//     clearance Pixels that names keep from the track
//     unit      { size, name } where points are not in metres, or null for no scale
//   layer  One of `lines` (lists of points), `points` and `areas` (lists of rings), and any of:
//     colour    CSS, a pair for the two themes, or ink, faint, card, link, good, warning, bad
//     opacity, width (pixels), dash (pixels on and off)
//     size, symbol, rim   A point's pixels across; ring, square, diamond, x, star…; its outline's colour
//     radius    In metres, in place of a size
//     aside     1 or -1: beside its way, to the right or left. Points then need `headings`
//     labels    Words beside each point
//     tips      Plain text under the pointer, for each item or for all. Of several lines the first is bold
//     links     The address that a click on each item leads to
//     name      Its entry in the legend, which also shows and hides the layers with that `group`
//     hidden, isTrack
//
//   RailMap.of(element)             The map in or round an element, or null while there is none
//   await RailMap.ready(element)    The same, once it is drawn
//   map.element, map.leaflet, map.plan, map.scale (pixels per metre)
//   map.toLatLng(point), fromLatLng(latLng), toPixel(point), fromPixel(pixel), toClient(point)
//   map.nearestOnTrack(point)       { x, y, distance, heading, line }, or null
//   map.nearestStop(point)          { x, y, distance, id, name }, or null
//   map.hitsAt(pixel, reach)        [{ layer, item, distance, overlay }], the likeliest first
//   map.setOverlay(name, layers)    A layer or several over the plan, or a function (pen, view) that paints
//   map.removeOverlay(name)
//   map.setPlan(plan)               Keeps the view, the overlays and what the legend hides
//   map.show(point, reach), map.fit(points, around)   Both take metres
//   map.on(type, listener)          The listener gets the event's detail
//
// Events bubble from the element, with the `map` in their detail:
//   map:ready                       Also for a map that htmx has swapped in
//   map:click, map:move, map:press, map:release   With x, y, point, pixel, hit and the browser's `event`
//   map:leave, map:found            The pointer has left; a `stop` { x, y, name, ids } is chosen in the search

class RailMap {
  static #all = new WeakMap();
  static #lastViews = new Map(); // a map that htmx swaps in goes on from the one before
  static #DARK = matchMedia("screen and (prefers-color-scheme: dark)");
  static #REACH = 8; // pixels from the pointer
  static #CLOSEST = 6; // as a zoom, which is the power of two of the scale
  static #AROUND_A_STOP = 250; // m
  #overlays = new Map();
  #shownByReader = new Map();
  #hasMoved = false;

  static of(element) {
    return RailMap.#all.get(element?.closest(".rail-map") ?? element?.querySelector(".rail-map")) ?? null;
  }

  static ready(element) {
    return new Promise((resolve) => {
      if (RailMap.of(element)) resolve(RailMap.of(element));
      else element.addEventListener("map:ready", ({ detail }) => resolve(detail.map), { once: true });
    });
  }

  constructor(element, plan) {
    element.classList.add("rail-map");
    const stage = L.DomUtil.create("div", "map-stage", element);
    this.search = new MapSearch(stage, (stop) => this.#showFound(stop));
    const ground = L.DomUtil.create("div", "map-ground", stage);
    Object.assign(ground, { role: "application", ariaLabel: "The map. Arrow keys move it, and plus and minus zoom." });
    Object.assign(this, { element, stage, ground, key: element.ariaLabel + JSON.stringify(plan.view) });
    this.tip = Object.assign(L.DomUtil.create("div", "map-tip", stage), { role: "tooltip", hidden: true });
    this.legend = L.DomUtil.create("div", "map-legend", element);
    this.leaflet = L.map(ground, {
      crs: L.CRS.Simple, minZoom: -16, maxZoom: RailMap.#CLOSEST, zoomSnap: 0, wheelPxPerZoomLevel: 90,
      zoomAnimation: false, zoomControl: false, attributionControl: false, trackResize: false,
    });
    this.sheet = new MapSheet(this, 0.3, (pen, view, frame) => (this.written = this.paintPlan(pen, view, frame).written));
    this.overlaySheet = new MapSheet(this, 0, (pen, view) => this.paintOverlays(pen, view));
    this.sheets = [this.sheet, this.overlaySheet];
    this.setPlan(plan);
    this.#open();
    this.backdrop = new MapBackdrop(this);
    this.#addControls();
    this.#listen();
    for (const sheet of this.sheets) sheet.paintNow();
    RailMap.#all.set(element, this);
    this.#tell("ready");
  }

  get scale() {
    return 2 ** this.leaflet.getZoom();
  }

  /** What is in the frame now, in the form that layer.js describes. */
  get view() {
    const [[left, top], { x: width, y: height }] = [this.fromPixel([0, 0]), this.leaflet.getSize()];
    return { left, top, width, height, scale: this.scale, isDark: RailMap.#DARK.matches };
  }

  toLatLng([x, y]) {
    return L.latLng(y, x);
  }

  fromLatLng({ lng, lat }) {
    return [lng, lat];
  }

  toPixel([x, y]) {
    const { left, top, scale } = this.view;
    return [(x - left) * scale, (top - y) * scale];
  }

  fromPixel(pixel) {
    return this.fromLatLng(this.leaflet.containerPointToLatLng(pixel));
  }

  /** Where a point is in the window, as a mouse event gives it. */
  toClient(point) {
    const [[x, y], { left, top }] = [this.toPixel(point), this.ground.getBoundingClientRect()];
    return [left + x, top + y];
  }

  nearestOnTrack(point) {
    return RailMap.#nearest(this.layers.filter((layer) => layer.isTrack).map((layer) => layer.nearest(point)));
  }

  nearestStop([east, north]) {
    return RailMap.#nearest((this.plan.stops ?? []).map(([x, y, id, name]) => ({ x, y, id, name, distance: Math.hypot(x - east, y - north) })));
  }

  /** Overlays come before the plan, and a mark under the pointer before a line. */
  hitsAt(pixel, reach = RailMap.#REACH) {
    const view = this.view;
    const among = (layers, overlay) =>
      layers.flatMap((layer) => layer.hit?.(view, pixel, reach) ?? []).map((hit) => ({ ...hit, overlay }))
        .reverse().sort(MapLayer.byNearness);
    return [...[...this.#overlays].reverse().flatMap(([name, layers]) => among(layers, name)), ...among(this.layers, null)];
  }

  setOverlay(name, layers) {
    this.#overlays.set(name, [layers].flat().map((each) => (each instanceof Function ? { paint: each } : new MapLayer(each))));
    this.overlaySheet.repaint();
  }

  removeOverlay(name) {
    this.#overlays.delete(name);
    this.overlaySheet.repaint();
  }

  setPlan(plan) {
    this.plan = plan;
    this.layers = plan.layers.map((each) => new MapLayer(each));
    this.search.places = this.places = MapNames.places(plan.stops ?? []);
    this.#fillLegend();
    this.sheet.repaint();
  }

  show([x, y], reach = 60) {
    this.fit([[x, y]], reach);
  }

  fit(points, around = 0) {
    const [left, bottom, right, top] = MapLayer.boxOf(points);
    this.leaflet.fitBounds([[bottom - around, left - around], [top + around, right + around]], { animate: false });
  }

  on(type, listener) {
    this.element.addEventListener(`map:${type}`, ({ detail }) => listener(detail));
  }

  /** Shows plain text beside a pixel, or with no text hides it. */
  showTip(words, [x, y] = []) {
    const { tip, ground } = this;
    tip.hidden = !words;
    if (!words) return;
    tip.textContent = words;
    tip.classList.toggle("titled", words.includes("\n"));
    tip.style.left = `${Math.max(Math.min(x + 14, ground.clientWidth - tip.offsetWidth), 0)}px`;
    tip.style.top = `${y + 14 + tip.offsetHeight > ground.clientHeight ? y - 8 - tip.offsetHeight : y + 14}px`;
  }

  /** A round length that takes up to 120 pixels at this scale. */
  scaleBar(scale) {
    const { unit } = this.plan;
    if (unit === null) return { pixels: 0, words: "" };
    const most = (120 / scale) * (unit?.size ?? 1);
    const length = [5, 2, 1].map((each) => each * 10 ** Math.floor(Math.log10(most))).find((each) => each <= most);
    const [number, name] = unit ? [length, unit.name] : length < 1000 ? [length, "m"] : [length / 1000, "km"];
    return { pixels: (120 * length) / most, words: `${number.toLocaleString("en-GB", { maximumSignificantDigits: 1 })} ${name}` };
  }

  paintPlan(pen, view, frame, labelled = []) {
    for (const layer of this.layers) layer.paint(pen, view);
    const names = new MapNames(pen, view, frame);
    if (this.places.length) names.spare(this.layers.filter((layer) => layer.isTrack), this.plan.clearance);
    for (const layer of [...labelled, ...this.layers]) names.writeLabels(layer);
    names.writeStops(this.places);
    return names;
  }

  paintOverlays(pen, view) {
    const [layers, names] = [[...this.#overlays.values()].flat(), new MapNames(pen, view)];
    for (const layer of layers) layer.paint(pen, view);
    for (const layer of layers) names.writeLabels(layer);
  }

  remove() {
    if (this.#hasMoved) RailMap.#lastViews.set(this.key, [this.leaflet.getCenter(), this.leaflet.getZoom()]);
    this.watcher.disconnect();
    RailMap.#DARK.removeEventListener("change", this.#repaintAll);
    RailMap.#all.delete(this.element);
    this.leaflet.remove();
    for (const sheet of this.sheets) sheet.cancel();
  }

  static #nearest(found) {
    return found.reduce((best, each) => (each && !(best?.distance <= each.distance) ? each : best), null);
  }

  #open() {
    const last = RailMap.#lastViews.get(this.key);
    if (last) this.leaflet.setView(...last, { animate: false });
    else this.#showAll();
    this.#hasMoved = Boolean(last);
  }

  #showAll() {
    const points = this.plan.view ?? this.layers.flatMap((layer) => layer.shapes.flat());
    const [left, bottom, right, top] = MapLayer.boxOf(points.length ? points : [[0, 0]]);
    const margin = this.plan.view ? 0 : 0.05 * Math.max(right - left, top - bottom) || 100;
    this.fit([[left, bottom], [right, top]], margin);
    this.#hasMoved = false;
  }

  #showFound(stop) {
    this.show([stop.x, stop.y], RailMap.#AROUND_A_STOP);
    this.setOverlay("found", { points: [[stop.x, stop.y]], symbol: "ring", size: 30, width: 3, colour: "link" });
    this.search.field.addEventListener("input", () => this.removeOverlay("found"), { once: true });
    this.#tell("found", { stop });
  }

  #addControls() {
    const bar = L.DomUtil.create("div", "map-scale", this.stage);
    const measure = () => {
      const { pixels, words } = this.scaleBar(this.scale);
      Object.assign(bar, { textContent: words, hidden: !words }).style.width = `${pixels}px`;
    };
    this.leaflet.on("zoom", measure);
    measure();
    const buttons = L.DomUtil.create("div", "map-buttons screen-only", this.stage);
    for (const [textContent, title, onclick] of [
      ["+", "Zoom in", () => this.leaflet.zoomIn()],
      ["−", "Zoom out", () => this.leaflet.zoomOut()],
      ["⤢", "Show it all", () => this.#showAll()],
      ["⤓", "Save as a picture", () => saveMap(this)],
    ]) Object.assign(L.DomUtil.create("button", "", buttons), { type: "button", textContent, title, ariaLabel: title, onclick });
  }

  #fillLegend() {
    const keyOf = (layer) => layer.group ?? layer.name;
    for (const layer of this.layers) layer.hidden = !(this.#shownByReader.get(keyOf(layer)) ?? !layer.hidden);
    this.entries = this.layers.filter((layer) => layer.name).sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
    this.legend.replaceChildren();
    for (const entry of this.entries) {
      const button = Object.assign(L.DomUtil.create("button", "", this.legend), { type: "button", ariaPressed: !entry.hidden });
      entry.paintSample(MapSheet.penFor(L.DomUtil.create("canvas", "", button), 20, 16), 10, 8, RailMap.#DARK.matches);
      button.append(entry.name);
      button.onclick = () => {
        const shows = (button.ariaPressed = entry.hidden);
        this.#shownByReader.set(keyOf(entry), shows);
        for (const layer of this.layers) if (keyOf(layer) === keyOf(entry)) layer.hidden = !shows;
        this.sheet.repaint();
      };
    }
  }

  #repaintAll = () => {
    this.#fillLegend();
    for (const sheet of this.sheets) sheet.repaint();
  };

  #listen() {
    const { leaflet, ground } = this;
    RailMap.#DARK.addEventListener("change", this.#repaintAll);
    this.watcher = new ResizeObserver(() => {
      const [hadMoved, before] = [this.#hasMoved, leaflet.getSize()];
      if (!ground.clientWidth || before.equals([ground.clientWidth, ground.clientHeight])) return;
      leaflet.invalidateSize();
      if (!hadMoved) this.#showAll();
    });
    this.watcher.observe(ground);
    leaflet.on("move zoom", () => {
      this.#hasMoved = true;
      this.showTip("");
    });
    leaflet.on("click", ({ originalEvent }) => {
      const detail = this.#pointed(originalEvent);
      const link = detail.hit?.layer.links?.[detail.hit.item];
      if (this.#tell("click", detail) && link) location.assign(link);
    });
    ground.addEventListener("pointerdown", (event) => this.#tell("press", this.#pointed(event)));
    ground.addEventListener("pointerup", (event) => this.#tell("release", this.#pointed(event)));
    ground.addEventListener("pointermove", (event) => {
      const detail = this.#pointed(event, !event.buttons);
      const { layer, item } = detail.hit ?? {};
      this.showTip(layer?.of("tips", item), detail.pixel);
      ground.classList.toggle("leads", Boolean(layer?.links?.[item]));
      this.#tell("move", detail);
    });
    ground.addEventListener("pointerleave", () => {
      this.showTip("");
      this.#tell("leave");
    });
  }

  /** The `hit` is the likeliest item that has something to say. */
  #pointed(event, looks = true) {
    const { left, top } = this.ground.getBoundingClientRect();
    const pixel = [event.clientX - left, event.clientY - top];
    const point = this.fromPixel(pixel);
    const hit = (looks && this.hitsAt(pixel).find(({ layer }) => layer.tips || layer.links)) || null;
    return { x: point[0], y: point[1], point, pixel, hit, event };
  }

  #tell(type, detail) {
    return this.element.dispatchEvent(new CustomEvent(`map:${type}`, { bubbles: true, cancelable: true, detail: { map: this, ...detail } }));
  }
}

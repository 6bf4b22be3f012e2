// A canvas that Leaflet moves with the map. It reaches beyond the frame, so that a drag seldom needs it painted anew.

class MapSheet {
  #pending = 0;

  /** The `margin` is a share of the frame. `paint` takes a pen, the canvas's view, and the frame within that. */
  constructor(map, margin, paint, pane = "overlayPane") {
    Object.assign(this, { map, margin, paint, canvas: L.DomUtil.create("canvas", "", map.leaflet.getPane(pane)) });
    map.leaflet.on("moveend zoom resize", () => this.repaint());
    map.leaflet.on("move", () => this.#fillsFrame() || this.repaint());
  }

  /** A pen for a canvas of this size on the page, as sharp as the screen. */
  static penFor(canvas, width, height, sharpness = devicePixelRatio) {
    const size = [width, height].map((each) => Math.max(Math.round(each * sharpness), 1));
    if (canvas.width !== size[0] || canvas.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    const pen = canvas.getContext("2d");
    pen.reset();
    pen.scale(sharpness, sharpness);
    return pen;
  }

  repaint() {
    this.#pending ||= requestAnimationFrame(() => this.paintNow());
  }

  paintNow() {
    this.cancel();
    const shown = this.map.view;
    const [across, down] = [shown.width, shown.height].map((each) => Math.round(each * this.margin));
    const [left, top] = [shown.left - across / shown.scale, shown.top + down / shown.scale];
    const view = { ...shown, left, top, width: shown.width + 2 * across, height: shown.height + 2 * down };
    this.corner = this.map.leaflet.containerPointToLayerPoint([-across, -down]);
    L.DomUtil.setPosition(this.canvas, this.corner);
    this.paint(MapSheet.penFor(this.canvas, view.width, view.height), view, [across, down, across + shown.width, down + shown.height]);
  }

  cancel() {
    cancelAnimationFrame(this.#pending);
    this.#pending = 0;
  }

  #fillsFrame() {
    if (!this.corner) return false;
    const [{ x, y }, size] = [this.map.leaflet.layerPointToContainerPoint(this.corner), this.map.leaflet.getSize()];
    return x <= 0 && y <= 0 && -x <= 2 * this.margin * size.x && -y <= 2 * this.margin * size.y;
  }
}

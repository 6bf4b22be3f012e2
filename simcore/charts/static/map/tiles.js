// Background tiles. They are in web Mercator and the map is in the scenario's metres, so each is turned and stretched into its place.

class MapTiles {
  static #SIDE = 256; // pixels
  static #LEVELS = [8, 19]; // a coarser tile is too bent to be placed by its corners
  #shown = new Map();

  constructor(map, address, mercator) {
    Object.assign(this, { map, address, mercator, pane: map.leaflet.getPane("tilePane") });
    map.leaflet.on("zoom viewreset", () => this.#shown.forEach((tile) => this.#place(tile)));
    map.leaflet.on("moveend resize", () => this.#fill());
    this.#fill();
  }

  /** A point through one of the cubics. One beyond its reach is taken to its edge. */
  static #through({ centre, reach, terms }, point, stretch = 1) {
    const [x, y] = point.map((each, axis) => Math.min(Math.max((each - centre[axis]) / reach[axis], -stretch), stretch));
    return [2, 3].map((factor) => terms.reduce((sum, term) => sum + term[factor] * x ** term[0] * y ** term[1], 0));
  }

  #fill() {
    const { width, height, scale } = this.map.view;
    const { toWorld } = this.mercator;
    const corners = [[0, 0], [width, 0], [0, height], [width, height]].map((pixel) => MapTiles.#through(toWorld, this.map.fromPixel(pixel)));
    const [here, there] = [0, 1].map((east) => MapTiles.#through(toWorld, [toWorld.centre[0] + east, toWorld.centre[1]]));
    const fitting = Math.round(Math.log2(scale / MapTiles.#SIDE / Math.hypot(there[0] - here[0], there[1] - here[1])));
    const z = Math.min(Math.max(fitting, MapTiles.#LEVELS[0]), MapTiles.#LEVELS[1]);
    const [west, north, east, south] = MapLayer.boxOf(corners).map((each) => Math.floor(each * 2 ** z));
    this.wanted = new Set();
    for (let x = west; x <= east; x++) {
      for (let y = north; y <= south; y++) {
        const address = L.Util.template(this.address, { x, y, z });
        if (!this.#shown.has(address)) this.#shown.set(address, this.#load(address, x, y, z));
        this.wanted.add(address);
      }
    }
    this.#shown.forEach((tile) => this.#place(tile));
    this.#dropOthers();
  }

  /** The tile server is told the service's host, as such servers ask, but never a page's address. */
  #load(src, x, y, z) {
    const image = Object.assign(L.DomUtil.create("img", "map-tile", this.pane), { alt: "", hidden: true, referrerPolicy: "strict-origin", src });
    image.onload = image.onerror = ({ type }) => {
      image.hidden = type === "error";
      this.#dropOthers();
    };
    const corners = [[x, y], [x + 1, y], [x, y + 1]].map((corner) => corner.map((each) => each / 2 ** z));
    return { image, corners: corners.map((corner) => MapTiles.#through(this.mercator.toMetres, corner, Infinity)) };
  }

  #place({ image, corners }) {
    const { x, y } = this.map.leaflet.containerPointToLayerPoint([0, 0]);
    const [origin, ...others] = corners.map((corner) => this.map.toPixel(corner));
    // Half a pixel too large, so that no seam shows.
    const sides = others.flatMap((corner) => corner.map((each, axis) => (each - origin[axis]) / (MapTiles.#SIDE - 0.5)));
    image.style.transform = `matrix(${sides}, ${origin[0] + x}, ${origin[1] + y})`;
  }

  /** Those of the view before stay until the new ones have come. */
  #dropOthers() {
    const hasAll = [...this.wanted].every((address) => this.#shown.get(address).image.complete);
    for (const [address, { image }] of this.#shown) {
      if (this.wanted.has(address) || (!hasAll && !image.hidden)) continue;
      image.remove();
      this.#shown.delete(address);
    }
  }
}

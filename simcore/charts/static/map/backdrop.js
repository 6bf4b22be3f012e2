// What lies behind the maps of a page: the map file's streets and water, and tiles if the service has any.
// The page holds it once, as simcore/atlas/backdrop.py wrote it.

class MapBackdrop {
  static #LOOKS = {
    waters: { colour: "water" },
    rivers: { colour: "water", width: 3 },
    streets: { colour: "street", width: 1, metres: 6, fromScale: 0.04 },
    roads: { colour: "road", width: 1, metres: 10 },
  };
  static #read = null;

  constructor(map) {
    const { layers, mercator } = map.plan.unit === undefined ? (MapBackdrop.#read ??= MapBackdrop.#ofThePage()) : { layers: [] };
    const source = document.querySelector("meta[name=map-tiles]");
    this.layers = layers;
    this.credit = layers.length ? "© OpenStreetMap contributors" : "";
    if (layers.length) {
      map.leaflet.createPane("backdrop").style.zIndex = 100; // under the tiles, and so there if they fail
      map.sheets.push(new MapSheet(map, 0.3, (pen, view) => this.paint(pen, view), "backdrop"));
    }
    if (source && mercator) new MapTiles(map, source.content, mercator);
    const credits = new Set([this.credit, source && mercator && source.dataset.credit].filter(Boolean));
    if (credits.size) L.DomUtil.create("small", "map-credit", map.stage).textContent = [...credits].join(" · ");
  }

  /** From close by, a street is as wide as on the ground. */
  paint(pen, view) {
    for (const layer of this.layers) {
      if (layer.metres) layer.width = Math.max(layer.metres * view.scale, 1);
      layer.paint(pen, view);
    }
  }

  static #ofThePage() {
    const { mercator, ...kinds } = JSON.parse(document.getElementById("map-backdrop")?.textContent || "{}");
    const layers = Object.entries(kinds).map(([kind, shapes]) => {
      const drawn = kind === "waters" ? { areas: shapes.map((rings) => rings.map(MapBackdrop.#line)) } : { lines: shapes.map(MapBackdrop.#line) };
      return new MapLayer({ ...drawn, ...MapBackdrop.#LOOKS[kind] });
    });
    return { layers, mercator };
  }

  static #line(steps) {
    const points = [];
    for (let [at, x, y] = [0, 0, 0]; at < steps.length; at += 2) points.push([(x += steps[at]), (y += steps[at + 1])]);
    return points;
  }
}

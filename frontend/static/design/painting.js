// The map's plan: the network with the draft, where what is new, changed and removed stands out.

import { distance } from "./geometry.js";
import { counted, sentence } from "./words.js";

const [NEW, CHANGED, REMOVED] = ["good", "link", ["#b455a0", "#e08fd0"]];
const WAYS = [["#e07b28", "#f0a050"], ["#3d9bd6", "#6cbcf0"], ["#8a6fd1", "#b09cf0"], ["#b8a000", "#e0cc40"]];
const TRACK = ["#7b8696", "#7f8b9b"];
const MOVED = 5; // m
const SYMBOLS = { light: "hexagon", signal: "diamond" };
const TITLES = { light: "Traffic light", signal: "Signal" };

/** The ways of these `lines` lie under all else. */
export function planOf(base, network, lines, findings) {
  const strays = [...network.strays].filter(([id]) => base.strays.has(id));
  const ways = lines.map((line, number) => ({ ...waysOf(network, line), colour: WAYS[number % WAYS.length], name: `Line ${line}` }));
  const layers = [...ways, ...track(network), ...equipment(base, network), ...stops(base, network), ...rings(findings)];
  layers.push(marks(strays.map(([, stop]) => stop), ({ name }) => `${name}\nNo track reaches it`, { name: "Stop off the track", colour: "warning", symbol: "square", size: 9 }));
  return {
    layers: layers.filter((layer) => (layer.lines ?? layer.points).length),
    stops: [...network.platforms, ...strays].map(([id, { point, name }]) => [...point, id, name]),
  };
}

/** Both directions of a line, side by side. */
export function waysOf(network, line) {
  const aside = network.drivingSide === "right" ? 1 : -1;
  return { lines: network.ways.get(line) ?? [], colour: WAYS[0], width: 5, opacity: 0.75, aside };
}

function track({ pieces, sketch }) {
  return [
    { lines: pieces.map((piece) => piece.line), colour: TRACK, width: 2, isTrack: true },
    { lines: pieces.flatMap((piece) => piece.assumed), name: "Assumed track", colour: "warning", width: 3, dash: [3, 3], tips: "Assumed: the map lacks it" },
    { lines: sketch?.removed_track ?? [], name: "Removed track", colour: REMOVED, width: 3, dash: [7, 5] },
    { lines: sketch?.new_track ?? [], name: "New track", colour: NEW, width: 4 },
  ];
}

function equipment(base, network) {
  return Object.entries(TITLES).flatMap(([kind, title]) => {
    const own = [...network.equipment].filter(([, each]) => each.kind === kind);
    const [old, added] = [true, false].map((was) => own.filter(([key]) => base.equipment.has(key) === was).map(([, each]) => each));
    const [tip, symbol] = [({ name }) => `${title}\n${name}`, SYMBOLS[kind]];
    return [
      marks(old, tip, { name: title, colour: TRACK, symbol, size: 9, fromScale: 0.25 }),
      marks(added, tip, { name: `New ${title.toLowerCase()}`, colour: NEW, symbol, size: 14, rim: "card" }),
    ];
  });
}

function stops(base, network) {
  const all = [...network.platforms.values()];
  const before = ({ id }) => base.platforms.get(id);
  const isNew = (each) => !before(each) && !base.strays.has(each.id);
  const kept = all.filter((each) => before(each)?.lines.length && each.lines.length);
  const moved = kept.filter((each) => distance(before(each).point, each.point) > MOVED);
  const changed = kept.filter((each) => moved.includes(each) || before(each).places !== each.places);
  const gone = [...base.platforms.values()].filter(({ id, lines }) => lines.length && !network.platforms.has(id));
  const tip = ({ id, name, lines, places }) =>
    lines.length ? `${name}\n${network.directionOf(id)}, line ${lines.join(", ")}\n${counted(places, "halting place")}` : `${name}\nNo trip calls here`;
  return [
    { lines: moved.map((each) => [before(each).point, each.point]), colour: CHANGED, width: 2, dash: [2, 4] },
    marks(all.filter((each) => !each.lines.length), tip, { colour: TRACK, size: 6 }),
    marks(all.filter((each) => each.lines.length), tip, { name: "Stop", colour: "#ffffff", rim: "#39424e", size: 7 }),
    marks(gone, ({ name }) => `${name}\nRemoved`, { name: "Removed stop", colour: REMOVED, symbol: "x", size: 15 }),
    marks(changed, tip, { name: "Changed stop", colour: CHANGED, rim: "card", size: 13 }),
    marks(all.filter(isNew), tip, { name: "New stop", colour: NEW, rim: "card", size: 13 }),
  ];
}

function rings(findings) {
  return Object.entries({ warning: ["Warning", "warning"], error: ["Error", "bad"] }).map(([severity, [name, colour]]) => {
    const own = findings.filter((each) => each.severity === severity && each.point);
    return marks(own, sentence, { name, colour, symbol: "ring", size: 26, width: 3 });
  });
}

function marks(things, tip, look) {
  return { points: things.map((each) => each.point), tips: things.map(tip), ...look };
}

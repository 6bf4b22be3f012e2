// Clicks a new line together, gives a line another way, or removes one.

import { editsOf } from "../draft.js";
import { element, refill } from "../elements.js";
import { waysOf } from "../painting.js";
import { counted, inNaturalOrder, wholeHour } from "../words.js";
import { band, rings } from "./marks.js";

const endsOf = (stops, ground) => `from ${ground.nameOf(stops[0])} to ${ground.nameOf(stops.at(-1))}`;
const dots = (ids, ground, more) => rings(ground.pointsOf(ids), { size: 13, width: 3, ...more });

/** A stop, after those on the way to it if they are wanted. */
const upTo = (id, last, { fills }, ground) => [...(fills && ground.platforms.has(last) ? ground.stopsOnTheWay(last, id) : []), id];

function listStops(form, stops, ground) {
  refill(form.querySelector(".calls"), stops.map((id) => ground.nameOf(id)), (names) =>
    names.map((name, value) => element("li", {}, name, element("button", { type: "button", name: "skip", value, className: "plain", ariaLabel: `Leave out ${name}` }, "×"))),
  );
}

function offer(select, options) {
  refill(select, options, () => options.map(([value, words]) => new Option(words, value)));
}

function offerLines(form, ground) {
  const lines = inNaturalOrder(ground.lines.keys()).map((line) => [line, `${line}, ${endsOf(ground.lines.get(line).directions[0].stops, ground)}`]);
  offer(form.elements.line, [["", "Choose…"], ...lines]);
}

/** Where several lines pass, each click takes the next. */
function lineAt(pointer, ground, present) {
  const lines = inNaturalOrder(ground.linesNear(pointer));
  return lines[(lines.indexOf(present) + 1) % lines.length];
}

function hoverLine({ line }, pointer, ground) {
  const next = lineAt(pointer, ground, line);
  return next ? [{ ...waysOf(ground, next), opacity: 0.4 }, { points: [pointer.point], size: 1, labels: [`Line ${next}`] }] : [];
}

export const addLine = {
  picksStops: true,
  line: ({ line }) => line,
  actions: { skip: (values, at) => ({ ...values, stops: values.stops.toSpliced(Number(at), 1) }) },
  fill: (form, { stops }, ground) => listStops(form, stops, ground),

  blank(ground, steps) {
    const taken = new Set([...ground.lines.keys(), ...editsOf(steps).map((edit) => edit.line)]);
    let number = 1;
    while (taken.has(String(number))) number++;
    const [first, last] = [ground.totals.first_start, ground.totals.last_start].map((seconds) => Math.floor(seconds / 3600));
    const [from, to] = first < 6 && last >= 22 ? [6, 22] : [first, last + 1];
    return { line: String(number), stops: [], from: wholeHour(from), to: wholeHour(to) };
  },

  click(values, pointer, ground) {
    const [id, last] = [ground.platformNear(pointer)?.id, values.stops.at(-1)];
    if (!id || ground.isSameStop(last, id)) return null;
    return { ...values, stops: [...values.stops, ...upTo(id, last, values, ground)] };
  },

  hover(values, pointer, ground) {
    const stops = addLine.click(values, pointer, ground)?.stops;
    const last = ground.pointsOf(values.stops.slice(-1));
    if (!stops) return [band([...last, pointer.point], { opacity: 0.4 })];
    const added = stops.slice(values.stops.length);
    return [band([...last, ...ground.pointsOf(added)]), dots(added, ground, { colour: "good" })];
  },

  marks: ({ stops }, ground) => [dots(stops, ground)],

  edits: ({ line, stops, minutes, from, to, isOneWay }) =>
    stops.length < 2 ? [] : [{ kind: "add_line", line, stops, minutes, from, to, ...(isOneWay && { back: [] }) }],

  title: ({ line, stops, minutes }, ground) => `New line ${line} ${endsOf(stops, ground)}, every ${minutes ?? "?"} min`,
  hint: ({ stops }) => (stops.length ? "Click the next stop. A double click ends the line." : "Click its first stop, or find it by name on the map."),
};

// A line is rerouted from the stop at which it `leaves` its `stops`, `via` others, until it rejoins them.

function presentStops({ stops, leaves, via }) {
  if (!via.length) return stops;
  return leaves === 0 ? [...via.toReversed(), ...stops] : [...stops.slice(0, leaves + 1), ...via];
}

const settled = (values, stops) => ({ ...values, stops, leaves: null, via: [] });
const stopsToday = ({ line, direction }, ground) => ground.lines.get(line)?.directions[Number(direction)]?.stops ?? [];

function rejoined(values, at, ground) {
  const { stops, leaves, via } = values;
  if (leaves === null || (!via.length && Math.abs(at - leaves) <= 1)) return { ...values, leaves: at };
  const between = via.length ? [...via, ...upTo(stops[at], via.at(-1), values, ground).slice(0, -1)] : [];
  if (at >= leaves) return settled(values, [...stops.slice(0, leaves + 1), ...between, ...stops.slice(at)]);
  return settled(values, [...stops.slice(0, at + 1), ...between.toReversed(), ...stops.slice(leaves)]);
}

/** With no stop to leave at, the line is extended from its nearer end. */
function branched(values, id, ground) {
  const { stops, via } = values;
  const [point, ...ends] = ground.pointsOf([id, stops[0], stops.at(-1)]);
  const [toFirst, toLast] = ends.map(([x, y]) => Math.hypot(x - point[0], y - point[1]));
  const leaves = values.leaves ?? (toFirst < toLast ? 0 : stops.length - 1);
  const last = via.at(-1) ?? stops[leaves];
  return ground.isSameStop(last, id) ? null : { ...values, leaves, via: [...via, ...upTo(id, last, values, ground)] };
}

export const reroute = {
  picksStops: true,
  line: ({ line }) => line,
  blank: () => ({ direction: "0", stops: [], leaves: null, via: [] }),

  actions: {
    skip: (values, at) => settled(values, presentStops(values).toSpliced(Number(at), 1)),
    start: (values) => settled(values, values.stops.slice(values.leaves)),
    end: (values) => settled(values, values.stops.slice(0, values.leaves + 1)),
  },

  changed(values, name, ground) {
    const chosen = name === "line" ? { ...values, direction: "0" } : values;
    return ["line", "direction"].includes(name) ? settled(chosen, stopsToday(chosen, ground)) : values;
  },

  fill(form, values, ground) {
    offerLines(form, ground);
    offer(form.elements.direction, (ground.lines.get(values.line)?.directions ?? []).map(({ stops }, at) => [at, `To ${ground.nameOf(stops.at(-1))}`]));
    listStops(form, presentStops(values), ground);
    form.querySelector(".cutting").hidden = values.leaves === null || values.via.length > 0;
  },

  click(values, pointer, ground) {
    if (!values.line) {
      const line = lineAt(pointer, ground);
      return line && reroute.changed({ ...values, line }, "line", ground);
    }
    const id = ground.platformNear(pointer)?.id;
    if (!id) return null;
    const ids = ground.siblings(id).map((each) => each.id);
    const at = values.stops.includes(id) ? values.stops.indexOf(id) : values.stops.findIndex((stop) => ids.includes(stop));
    return at < 0 ? branched(values, id, ground) : rejoined(values, at, ground);
  },

  hover(values, pointer, ground) {
    if (!values.line) return hoverLine(values, pointer, ground);
    const after = reroute.click(values, pointer, ground);
    if (!after) return [];
    const [now, then] = [presentStops(values), presentStops(after)];
    const [added, dropped] = [then.filter((id) => !now.includes(id)), now.filter((id) => !then.includes(id))];
    return [dots(added, ground, { colour: "good" }), dots(dropped, ground, { symbol: "x", colour: "bad" }), rings([ground.platformNear(pointer).point])];
  },

  marks: (values, ground, isOpen) => [dots(presentStops(values), ground), rings(ground.pointsOf(isOpen ? [values.stops[values.leaves]] : []), { size: 26 })],

  edits(values, ground) {
    const stops = presentStops(values);
    return String(stops) === String(stopsToday(values, ground)) ? [] : [{ kind: "reroute", line: values.line, stops }];
  },

  title(values, ground) {
    const stops = presentStops(values);
    return `Line ${values.line} runs ${endsOf(stops, ground)}, with ${counted(stops.length, "stop")}`;
  },

  hint({ line, stops, leaves, via }, ground) {
    if (!line) return "Choose the line, or click its track.";
    if (leaves === null) return "Click the stop where the line leaves its way, or is cut short. To extend it, click a stop beyond its end.";
    if (via.length) return "Click the next stop. One of the line’s own rejoins its way; otherwise it ends at the last.";
    return `From ${ground.nameOf(stops[leaves])}, click its new stops. Or click a later one of its own, to run straight there.`;
  },
};

export const removeLine = {
  fill: (form, _, ground) => offerLines(form, ground),

  click(values, pointer, ground) {
    const line = lineAt(pointer, ground, values.line);
    return line && { ...values, line };
  },

  hover: hoverLine,
  marks: ({ line }, ground) => [{ ...waysOf(ground, line), colour: "bad", dash: [7, 5] }],
  edits: ({ line }) => (line ? [{ kind: "remove_line", line }] : []),
  title: ({ line }) => `Line ${line} is removed`,
  hint: () => "Choose the line, or click its track. Where several pass, each click takes the next.",
};

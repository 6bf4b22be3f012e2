// What the draft does to the timetable: in all, and to each line that it changes.

import { element, refill } from "./elements.js";
import { asLength, counted, inNaturalOrder } from "./words.js";

const asMinutes = (minutes) => `${minutes.toFixed(1)}\u00a0min`;
const asCount = (count) => count.toLocaleString("en-GB");

/** Like "Trips: 210 → 222.", for each total that differs. */
export function totalsInWords(base, network) {
  const totals = [["trips", "Trips", asCount], ["vehicles", "Vehicles at once", asCount], ["cut_trips", "Trips cut short", asCount], ["assumed_metres", "Assumed track", asLength]];
  return totals
    .filter(([key]) => base.totals[key] !== network.totals[key])
    .map(([key, title, write]) => `${title}: ${change(base.totals[key], network.totals[key], write)}.`)
    .join(" ");
}

/** Each direction's length and time, and the vehicles. */
export function lineInWords(network, line) {
  const { directions = [], trips, vehicles } = network.lines.get(line) ?? {};
  const ways = directions.map(({ stops, metres, minutes }) => `To ${network.nameOf(stops.at(-1))}: ${asLength(metres)} in ${asMinutes(minutes)}`);
  return trips ? [...ways, counted(trips, "trip") + (vehicles ? `, ${counted(vehicles, "vehicle")} at once` : "")] : [];
}

export function tabulateLines(section, base, network) {
  const rows = inNaturalOrder(Object.keys(network.sketch?.changes.lines ?? {})).flatMap((line) => rowsOf(line, base, network));
  section.hidden = !rows.length;
  refill(section.querySelector("tbody"), rows, () =>
    rows.map(([line, way, ...figures]) =>
      element("tr", {}, element("th", { scope: "row" }, line), element("td", { className: "words" }, way), figures.map((each) => element("td", {}, each))),
    ),
  );
}

function rowsOf(line, base, network) {
  const [old, now] = [base.lines.get(line), network.lines.get(line)];
  const title = now ? (old ? line : `${line} (new)`) : `${line} (removed)`;
  return (now ?? old).directions.map((way, direction) => {
    const before = now && old ? likeliest(old.directions, way, direction) : way;
    const ends = [way.stops[0], way.stops.at(-1)].map((id) => (now ? network : base).nameOf(id));
    const service = ["trips", "vehicles"].map((key) => (direction ? "" : change((old ?? now)[key], (now ?? old)[key], asCount)));
    const figures = [change(before.stops.length, way.stops.length, asCount), change(before.metres, way.metres, asLength), change(before.minutes, way.minutes, asMinutes)];
    return [title, ends.join(" to "), ...figures, ...service];
  });
}

/** The direction that this one was: that with which it shares most hops from stop to stop. */
function likeliest(directions, way, place) {
  const hops = ({ stops }) => stops.slice(1).map((stop, at) => `${stops[at]}\n${stop}`);
  const shared = directions.map((each, at) => hops(each).filter((hop) => hops(way).includes(hop)).length + (at === place) / 2);
  return directions[shared.indexOf(Math.max(...shared))];
}

function change(before, after, write) {
  if (before === null || after === null) return "–";
  return write(before) === write(after) ? write(after) : `${write(before)} → ${write(after)}`;
}

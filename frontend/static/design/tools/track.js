// Draws track, point by point.

import { distance, lengthOf, middle, nearest, rounded } from "../geometry.js";
import { asLength } from "../words.js";
import { band, handles, rings } from "./marks.js";

const JOINS = 8; // m from other track, within which the server joins an end to it
const KINDS = { double: "double track", single: "track", oneway: "one-way track" };

/** A dead end draws the pointer most, then track, and then a stop that lacks track. */
function snapped({ point, reach }, ground, mayJoin = true) {
  const end = mayJoin && nearest(ground.ends, point, reach, (each) => each);
  const onTrack = end || (mayJoin && ground.trackNear(point, Math.max(reach, JOINS))?.point);
  return { point: rounded(onTrack || (nearest(ground.strays.values(), point, reach)?.point ?? point)), joins: Boolean(onTrack) };
}

const isJoined = (points, ground) => points.length > 1 && Boolean(ground.trackNear(points.at(-1), JOINS));
const placeNear = (points, { point, reach }) => points.indexOf(nearest(points, point, reach, (each) => each));
const middles = (points) => points.slice(1).map((point, at) => middle(point, points[at]));

export const track = {
  patience: 700,
  blank: () => ({ isLayoutChosen: false }),
  changed: (values, name) => ({ ...values, isLayoutChosen: values.isLayoutChosen || name === "layout" }),

  click(values, pointer, ground) {
    const [{ points }, { point }] = [values, snapped(pointer, ground)];
    const own = placeNear(points, pointer);
    if (own > 0 && own < points.length - 1) return { ...values, points: points.toSpliced(own, 1) };
    if (isJoined(points, ground) || (points.length && distance(point, points.at(-1)) < pointer.reach / 2)) return null;
    const isSingle = [points[0] ?? point, point].some((end) => ground.isSingleTrackAt(end));
    return { ...values, points: [...points, point], layout: values.isLayoutChosen ? values.layout : isSingle ? "single" : "double" };
  },

  isOver: (before, { points }, ground) => points.length > before.points.length && isJoined(points, ground),

  /** A point moves, and the middle between two becomes another. */
  grab(values, pointer, ground) {
    const { points } = values;
    const [own, between] = [placeNear(points, pointer), placeNear(middles(points), pointer)];
    if (own < 0 && between < 0) return null;
    const [at, replaced] = own < 0 ? [between + 1, 0] : [own, 1];
    const isEnd = own === 0 || own === points.length - 1;
    return (to) => ({ ...values, points: points.toSpliced(at, replaced, snapped(to, ground, isEnd).point) });
  },

  hover({ points }, pointer, ground) {
    if (isJoined(points, ground) || placeNear(points, pointer) >= 0) return [];
    const { point, joins } = snapped(pointer, ground);
    const words = [points.length && asLength(lengthOf([...points, point])), joins && (points.length ? "joins here" : "starts here")];
    const labels = [words.filter(Boolean).join(", ")];
    return [band([...points.slice(-1), point]), joins ? rings([point], { colour: "good", labels }) : handles([point], { size: 6, labels })];
  },

  marks: ({ points }, ground, isOpen) =>
    isOpen
      ? [handles(ground.ends, { colour: "ink", size: 5, fromScale: 0.5 }), band(points), handles(middles(points), { symbol: "circle", size: 7, opacity: 0.6 }), handles(points)]
      : [band(points)],

  edits: ({ points, layout, kmh }) =>
    points.length < 2 ? [] : [{ kind: "add_track", points, ...(kmh !== null && { kmh }), ...(layout !== "single" && { [layout]: true }) }],

  title: ({ points, layout }, ground) => `New ${KINDS[layout]}${ground.near(points[0])}, drawn ${asLength(lengthOf(points))} long`,

  hint({ points }, ground) {
    if (!points.length) return "Click where the new track starts. On other track it gets a switch.";
    if (isJoined(points, ground)) return "Drag a point to move it, or a dot to add one. A click on a corner removes it.";
    return "Click each corner, and last the track that it joins. A double click leaves a dead end.";
  },
};

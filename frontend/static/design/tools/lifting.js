// Removes track, and closes one track of two for works.

import { asFields, lengthOf, pointOf } from "../geometry.js";
import { asLength } from "../words.js";
import { band, glow, rings } from "./marks.js";

const ON_TRACK = 15; // m, as the server allows

export const removeTrack = {
  isSingle: true,

  click(values, { point, reach }, ground) {
    const found = ground.trackNear(point, reach);
    return found && { ...values, ...asFields(found.point) };
  },

  hover(_, { point, reach }, ground) {
    const found = ground.trackNear(point, reach);
    return found ? [glow(found.line, { colour: "bad" }), { points: [found.point], size: 1, labels: [asLength(lengthOf(found.line))] }] : [];
  },

  marks(values, ground) {
    const found = pointOf(values) && ground.trackNear(pointOf(values), ON_TRACK);
    return [found && glow(found.line, { opacity: 0.2 }), pointOf(values) && rings([pointOf(values)], { size: 10 })].filter(Boolean);
  },

  edits: (values) => (pointOf(values) ? [{ kind: "remove_track", x: values.x, y: values.y }] : []),

  title(values, ground) {
    const found = ground.trackNear(pointOf(values), ON_TRACK);
    return `${found ? `${asLength(lengthOf(found.line))} of track` : "Track"}${ground.near(pointOf(values))} is removed`;
  },

  hint: () => "Click a piece of track. It goes from switch to switch, and each of two tracks goes by itself.",
};

/** The calls from one stop to another, at the platforms of that direction. */
const callsOf = ({ first, last }, ground) => ground.callsBetween(first, last)?.ids ?? [first, last];

export const works = {
  isSingle: true,
  picksStops: true,
  blank: () => ({ first: null, last: null }),
  actions: { swap: (values) => (values.last ? { ...values, first: values.last, last: values.first } : values) },

  click(values, pointer, ground) {
    const id = ground.platformNear(pointer, (each) => each.lines.length)?.id;
    if (!id || (values.first && ground.isSameStop(values.first, id))) return null;
    return values.first ? { ...values, last: id } : { ...values, first: id };
  },

  hover(values, pointer, ground) {
    const after = works.click(values, pointer, ground);
    return after ? works.marks(after, ground) : [];
  },

  marks(values, ground) {
    const points = ground.pointsOf(values.last ? callsOf(values, ground) : [values.first]);
    return [band(points), rings(points.filter((_, at) => at === 0 || at === points.length - 1))];
  },

  edits(values, ground) {
    const calls = values.last ? callsOf(values, ground) : [];
    return calls.length ? [{ kind: "single_track", from_stop: calls[0], to_stop: calls.at(-1) }] : [];
  },

  title: ({ first, last }, ground) => `Works close the track from ${ground.nameOf(first)} to ${ground.nameOf(last)}`,

  hint: ({ first, last }, ground) =>
    first && !last
      ? `Click the stop where the works end. The track from ${ground.nameOf(first)} towards it is closed.`
      : "Click the stop where the closed track begins. Both directions then share the other track.",
};

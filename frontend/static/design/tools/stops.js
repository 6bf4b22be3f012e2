// Moves, lengthens, merges and removes stops. A stop is several platforms, and each gets its own edit.

import { element, refill } from "../elements.js";
import { asFields, distance, middle, pointOf } from "../geometry.js";
import { asLength, counted } from "../words.js";
import { band, rings } from "./marks.js";
import { dragging, onTrack, pin, snapMarker } from "./placing.js";

const isServed = (platform) => platform.lines.length > 0;
const idsOf = (platforms) => platforms.map(({ id }) => id);
const served = (id, ground) => ground.siblings(id).filter(isServed);

/** Like "Theatre", or "Theatre (towards Town Hall)" if the other direction is left alone. */
function nameOf({ stop, ids }, ground) {
  const all = served(stop, ground).length;
  const which = ids.length === 1 ? ground.directionOf(ids[0]) : `${ids.length} of ${all} platforms`;
  return ground.nameOf(stop) + (ids.length < all ? ` (${which})` : "");
}

function listPlatforms(form, { stop }, ground) {
  const platforms = served(stop, ground).map(({ id, lines }) => [id, `${ground.directionOf(id)}, line ${lines.join(", ")}`]);
  refill(form.querySelector(".platforms"), platforms, () =>
    platforms.length ? [element("legend", {}, `Platforms of ${ground.nameOf(stop)}`), ...platforms.map(([value, words]) => element("label", {}, element("input", { type: "checkbox", name: "ids", value }), words))] : [],
  );
}

/** A tool whose click picks a stop. `usual` gives the platforms that are ticked at first. */
function picking(usual, more) {
  const pick = (values, pointer, ground) => {
    const platform = ground.platformNear(pointer, isServed);
    return platform && { ...values, stop: platform.id, ids: idsOf(usual(platform.id, ground)) };
  };
  const marks = ({ ids }, ground) => [rings(ground.pointsOf(ids))];
  const hover = (values, pointer, ground) => marks(pick(values, pointer, ground) ?? { ids: [] }, ground);
  return { isSingle: true, picksStops: true, blank: () => ({ stop: null, ids: [] }), fill: listPlatforms, pick, click: pick, hover, marks, ...more };
}

export const removeStop = picking(served, {
  edits: ({ ids }) => ids.map((stop) => ({ kind: "remove_stop", stop })),
  title: (values, ground) => `Stop ${nameOf(values, ground)} is removed`,
  hint: () => "Click a stop, or find it by name on the map.",
});

export const lengthenStop = picking(served, {
  click(values, pointer, ground) {
    const picked = lengthenStop.pick(values, pointer, ground);
    return picked && { ...picked, places: values.places ?? 1 + Math.max(...picked.ids.map((id) => ground.platforms.get(id).places)) };
  },
  edits: ({ ids, places }) => ids.map((stop) => ({ kind: "platform", stop, places })),
  title: (values, ground) => `Stop ${nameOf(values, ground)} has ${counted(values.places ?? 0, "halting place")}`,
  hint: () => "Click a stop, or find it by name on the map. It gets room for one more tram.",
});

const leads = (values, ground) => ground.pointsOf(values.ids).map((from) => band([from, pointOf(values) ?? from]));
const moves = ({ ids, x, y }) => ids.map((stop) => ({ kind: "move_stop", stop, x, y }));

const pickingPair = picking((id, ground) => ground.bothWays(id));

export const moveStop = {
  ...pickingPair,

  click(values, pointer, ground) {
    if (!values.stop) return pickingPair.click(values, pointer, ground);
    return ground.platformNear(pointer, ({ id }) => values.ids.includes(id)) ? null : { ...values, ...onTrack(pointer, ground) };
  },

  grab(values, pointer, ground) {
    const picked = !pointOf(values) && pickingPair.click(values, pointer, ground);
    if (!picked) return dragging(values, pointer, ground);
    return (to) => ({ ...(values.ids.includes(picked.stop) ? values : picked), ...onTrack(to, ground) });
  },

  hover: (values, pointer, ground) => (values.stop ? snapMarker(pointer, ground) : pickingPair.hover(values, pointer, ground)),
  marks: (values, ground) => [...pickingPair.marks(values, ground), ...leads(values, ground), ...pin(values)],
  edits: (values) => (pointOf(values) ? moves(values) : []),
  title: (values, ground) => `Stop ${nameOf(values, ground)} moves by ${asLength(distance(ground.pointsOf(values.ids)[0] ?? pointOf(values), pointOf(values)))}`,
  hint: (values) => (values.stop && !pointOf(values) ? "Click the track where it is to be." : "Drag a stop along its track. Or click it, and then its new place."),
};

/** The platforms of two stops that trips call at one after the other. */
function neighbours(one, other, ground) {
  const follows = (a, b) => a.onward.includes(b.id) || b.onward.includes(a.id);
  const [first, second] = [served(one, ground), served(other, ground)];
  return [first.filter((a) => second.some((b) => follows(a, b))), second.filter((b) => first.some((a) => follows(a, b)))];
}

export const mergeStops = {
  isSingle: true,
  picksStops: true,
  blank: () => ({ stop: null, other: null, ids: [], gone: [] }),

  click(values, pointer, ground) {
    if (values.other) return { ...values, ...onTrack(pointer, ground) };
    const id = ground.platformNear(pointer, isServed)?.id;
    if (!id || (values.stop && ground.isSameStop(values.stop, id))) return null;
    const [kept, gone] = values.stop ? neighbours(values.stop, id, ground) : [[]];
    if (!kept.length) return { ...values, stop: id, ids: idsOf(served(id, ground)) };
    const ways = new MapLayer({ lines: kept[0].lines.filter((line) => gone[0].lines.includes(line)).flatMap((line) => ground.ways.get(line) ?? []) });
    const between = middle(kept[0].point, gone[0].point);
    const point = pointOf(ways.nearest(between) ?? {}) ?? between;
    return { ...values, other: id, ids: idsOf(kept), gone: idsOf(gone), ...asFields(ground.trackNear(point, Infinity).point) };
  },

  grab: dragging,

  hover(values, pointer, ground) {
    const after = !values.other && mergeStops.click(values, pointer, ground);
    return after ? mergeStops.marks(after, ground) : [];
  },

  marks: (values, ground) => moveStop.marks({ ...values, ids: [...values.ids, ...values.gone] }, ground),
  edits: (values) => (values.other && pointOf(values) ? [...values.gone.map((stop) => ({ kind: "remove_stop", stop })), ...moves(values)] : []),
  title: ({ stop, other }, ground) => `${ground.nameOf(stop)} and ${ground.nameOf(other)} become one stop`,

  hint({ stop, other }, ground) {
    if (other) return `It is called ${ground.nameOf(stop)}. Drag it to where it should lie.`;
    return stop ? `Click a stop next to ${ground.nameOf(stop)}.` : "Click the stop that keeps its name, and then its neighbour.";
  },
};

// Places a new stop, a traffic light or a signal with one click.

import { asFields, distance, pointOf } from "../geometry.js";
import { editsOf } from "../draft.js";
import { handles, rings } from "./marks.js";

/** On the track if that is near. Elsewhere it stays, and the server says how far off it is. */
export const onTrack = ({ point, reach }, ground) => asFields(ground.trackNear(point, reach)?.point ?? point);

export function dragging(values, pointer, ground) {
  const isGrabbed = pointOf(values) && distance(pointOf(values), pointer.point) <= pointer.reach;
  return isGrabbed ? (to) => ({ ...values, ...onTrack(to, ground) }) : null;
}

export function snapMarker(pointer, ground) {
  const found = ground.trackNear(pointer.point, pointer.reach);
  return found ? [rings([found.point], { colour: "good", size: 16 })] : [];
}

export const pin = (values) => (pointOf(values) ? [rings([pointOf(values)]), handles([pointOf(values)], { size: 5 })] : []);

/** Those of these values that are filled in. */
const given = (values, ...keys) => Object.fromEntries(keys.map((key) => [key, values[key]]).filter(([, value]) => ![null, "", false].includes(value)));

const placing = (edit, more) => ({
  isSingle: true,
  click: (values, pointer, ground) => (dragging(values, pointer, ground) ? null : { ...values, ...onTrack(pointer, ground) }),
  grab: dragging,
  hover: (_, pointer, ground) => snapMarker(pointer, ground),
  marks: pin,
  edits: (values) => (pointOf(values) ? [{ x: values.x, y: values.y, ...edit(values) }] : []),
  ...more,
});

export const addStop = placing(
  (values) => {
    const lines = values.lines.split(",").map((line) => line.trim()).filter(Boolean);
    return { kind: "add_stop", ...given(values, "stop", "name", "places", "oneway"), ...(lines.length && { lines }) };
  },
  {
    blank(ground, steps) {
      const taken = new Set([...ground.platforms.keys(), ...editsOf(steps).map((edit) => edit.stop)]);
      let number = 1;
      while (taken.has(`new-${number}`)) number++;
      return { stop: `new-${number}`, name: `New stop ${number}` };
    },
    title: ({ name, stop }) => (name.startsWith("New stop") ? name : `New stop ${name || stop}`),
    hint: (values) => (pointOf(values) ? "Give it a name, or drag it. Another click adds the next stop." : "Click the track where the stop is to be."),
  },
);

export const addLight = placing((values) => ({ kind: "add_light", ...given(values, "cycle", "green", "offset", "priority", "direction") }), {
  title: (values, ground) => `New traffic light${ground.near(pointOf(values))}, green for ${values.green ?? "?"} s in ${values.cycle ?? "?"} s`,
  hint: () => "Click the track where trams stop for the light. On double track, each direction gets one.",
});

export const addSignal = placing((values) => ({ kind: "add_signal", aspects: Number(values.aspects), ...given(values, "length", "direction") }), {
  title: (values, ground) => `New signal${ground.near(pointOf(values))}`,
  hint: () => "Click the track where the signal stands. Each of two tracks needs its own.",
});

// Points are [x, y], in the scenario's metres.

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
export const rounded = (point) => point.map((each) => Math.round(each * 100) / 100);
export const lengthOf = (points) => points.slice(1).reduce((sum, point, at) => sum + distance(point, points[at]), 0);
export const alignment = (a, b) => a[0] * b[0] + a[1] * b[1];

/** The place that a tool's fields x and y give, or null while one is empty. */
export const pointOf = ({ x, y }) => (Number.isFinite(x) && Number.isFinite(y) ? [x, y] : null);

export function asFields(point) {
  const [x, y] = rounded(point);
  return { x, y };
}

/** The item whose point is nearest, if one is within reach. */
export function nearest(items, point, reach = Infinity, placeOf = (item) => item.point) {
  let best = null;
  for (const item of items) {
    const apart = distance(placeOf(item), point);
    if (apart <= reach) [best, reach] = [item, apart];
  }
  return best;
}

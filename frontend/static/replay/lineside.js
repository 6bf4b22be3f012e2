// Draws what lies beside the track. `pixel` gives the place on the canvas of a point in metres.

const ASPECT_COLOURS = { g: "#19a974", y: "#f2c200", r: "#d3271b" };
const ASIDE = 13; // pixels to the right of the track, clear of the vehicles
const LAMP = 5; // pixels
const MOST_FACES = 60; // in a view from afar; more would hide the vehicles
const CLOSE = 0.3; // pixels per metre

export function drawDisruptions(pen, pixel, disruptions, width) {
  for (const { colour, point, lines } of disruptions) {
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width + 6, globalAlpha: 0.4 });
    pen.beginPath();
    for (const [first, ...others] of lines) {
      pen.moveTo(...pixel(first));
      for (const each of others) pen.lineTo(...pixel(each));
    }
    pen.stroke();
    // Its track may be shorter than a pixel.
    Object.assign(pen, { lineWidth: 2, globalAlpha: 1 });
    pen.beginPath();
    pen.arc(...pixel(point), 13, 0, 2 * Math.PI);
    pen.stroke();
  }
}

/** Each aspect has its own shape too: an arrow for green, a disc for yellow and a bar for red. */
export function drawFaces(pen, view, pixel, faces, aspects) {
  const isInView = ([x, y]) => x > -ASIDE && y > -ASIDE && x < view.width + ASIDE && y < view.height + ASIDE;
  const shown = [...aspects.keys()].filter((number) => aspects[number] && isInView(pixel(faces[number][1])));
  if (shown.length > MOST_FACES && view.scale < CLOSE) return;
  shown.forEach((number) => {
    const [aspect, [kind, point, [east, north]]] = [aspects[number], faces[number]];
    pen.save();
    pen.translate(...pixel(point));
    pen.rotate(-Math.atan2(north, east));
    pen.translate(0, ASIDE);
    pen.fillStyle = "#1c2430";
    pen.beginPath();
    pen.roundRect(-LAMP - 2, -LAMP - 2, 2 * LAMP + 4, 2 * LAMP + 4, kind === "signal" ? LAMP + 2 : 1);
    pen.fill();
    pen.fillStyle = ASPECT_COLOURS[aspect];
    pen.beginPath();
    if (aspect === "g") for (const corner of [[LAMP + 1, 0], [-3, LAMP], [-3, -LAMP]]) pen.lineTo(...corner);
    else if (aspect === "y") pen.arc(0, 0, LAMP, 0, 2 * Math.PI);
    else pen.rect(-3, -LAMP, 6, 2 * LAMP);
    pen.fill();
    pen.restore();
  });
}

// A map that leaves the screen, as a saved picture or in print: dark on white, with its legend and its scale.

/** A canvas with the view and the layers that the reader has chosen, under a heading of [font weight, words]. */
function mapPicture(map, width, heading = []) {
  const [canvas, line, margin] = [document.createElement("canvas"), 22, 10];
  const font = (weight, size) => `${weight} ${size}px ${PAPER.font}`;
  const entries = legendOnPaper(map, Object.assign(canvas.getContext("2d"), { font: font(400, 12) }), width - margin);
  const shown = map.view;
  const height = Math.min(Math.round((shown.height * width) / shown.width), width);
  const scale = shown.scale * Math.min(width / shown.width, height / shown.height);
  const [x, y] = map.fromPixel([shown.width / 2, shown.height / 2]);
  const view = { left: x - width / 2 / scale, top: y + height / 2 / scale, scale, width, height, isDark: false };
  const above = heading.length && heading.length * line + 2 * margin;
  const whole = above + height + line * ((entries.at(-1)?.row ?? 0) + 2);
  const pen = MapSheet.penFor(canvas, width, whole, 2);
  pen.fillStyle = PAPER.ground;
  pen.fillRect(0, 0, width, whole);

  pen.save();
  pen.translate(0, above);
  pen.beginPath();
  pen.rect(0, 0, width, height);
  pen.clip();
  map.backdrop.paint(pen, view);
  // Nobody can hover there, so a map names its worst places.
  map.paintPlan(pen, view, undefined, map.plan.onPaper ? [new MapLayer(map.plan.onPaper)] : []);
  map.paintOverlays(pen, view);
  pen.restore();

  Object.assign(pen, { fillStyle: PAPER.ink, textBaseline: "middle" });
  heading.forEach(([weight, words], row) => Object.assign(pen, { font: font(weight, 16) }).fillText(words, margin, margin + line * (row + 0.5)));
  pen.font = font(400, 12);
  const below = above + height + line / 2;
  const { pixels, words } = map.scaleBar(scale);
  pen.fillRect(margin, below - 1, pixels, 2);
  pen.fillText(words, 2 * margin + pixels, below);
  pen.fillText(map.backdrop.credit, width - margin - pen.measureText(map.backdrop.credit).width, below);
  for (const { layer, left, row } of entries) {
    layer.paintSample(pen, margin + left + 10, below + line * (row + 1), false);
    pen.fillText(layer.name, margin + left + 24, below + line * (row + 1));
  }
  return canvas;
}

function legendOnPaper(map, pen, width) {
  let [next, row] = [0, 0];
  return map.entries.filter((layer) => !layer.hidden).map((layer) => {
    const needed = pen.measureText(layer.name).width + 36;
    if (next && next + needed > width) [next, row] = [0, row + 1];
    next += needed;
    return { layer, left: next - needed, row };
  });
}

function saveMap(map) {
  const [title, subject] = [titleOf(map.element), subjectOf(map.element)];
  const heading = [[700, title], [400, subject], [400, doubt()]].flatMap(([weight, words]) => linesOf(words).map((line) => [weight, line]));
  const href = mapPicture(map, Math.max(SAVED_WIDTH, map.element.clientWidth), heading).toDataURL();
  Object.assign(document.createElement("a"), { href, download: `${fileName(`${subject} ${title}`)}.png` }).click();
}

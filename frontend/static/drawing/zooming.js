// Zooms and moves an SVG picture by wheel, drag, buttons and keys.

const CLOSEST = 64;
const DRAG_STARTS = 5; // pixels; less is a click
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5 };
const MOVE_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function makeZoomable(svg, buttons, onClick) {
  const box = svg.viewBox.baseVal;
  const whole = { width: box.width, height: box.height };
  const within = (value, low, high) => Math.min(Math.max(value, low), high);
  const pointAt = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

  function move(right, down) {
    box.x = within(box.x + right, 0, whole.width - box.width);
    box.y = within(box.y + down, 0, whole.height - box.height);
  }

  function zoom(factor, about = { x: box.x + box.width / 2, y: box.y + box.height / 2 }) {
    const share = within(box.width / factor, whole.width / CLOSEST, whole.width) / box.width;
    box.width *= share;
    box.height *= share;
    move((about.x - box.x) * (1 - share), (about.y - box.y) * (1 - share));
  }

  for (const button of buttons) button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, pointAt(event));
  });
  svg.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ZOOM_KEYS) zoom(ZOOM_KEYS[event.key]);
    else if (event.key in MOVE_KEYS) move(...MOVE_KEYS[event.key].map((step) => (step * box.width) / 8));
    else return;
    event.preventDefault();
  });

  let held = null;
  svg.addEventListener("pointerdown", (event) => {
    held = { x: event.clientX, y: event.clientY, point: pointAt(event), isDrag: false };
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!held || !svg.hasPointerCapture(event.pointerId)) return;
    held.isDrag ||= Math.hypot(event.clientX - held.x, event.clientY - held.y) > DRAG_STARTS;
    const point = pointAt(event);
    if (held.isDrag) move(held.point.x - point.x, held.point.y - point.y);
  });
  svg.addEventListener("click", (event) => held?.isDrag || onClick(event));
}

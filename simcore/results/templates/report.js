// The section "Delay along a line" of report.html.
const figures = JSON.parse(document.getElementById("figures").textContent);
const element = (id) => document.getElementById(id);

function drawDirection() {
  const { delay, timeDistance } = figures.directions[element("direction").value];
  const [chosen] = element("direction").selectedOptions;
  element("along").dataset.covers = `line ${chosen.text}`;
  for (const name of document.querySelectorAll(".chosen-line")) name.textContent = `line ${chosen.text}`;
  drawFigure(element("delay"), delay);
  drawFigure(element("time-distance"), timeDistance);
  drawOtherWay(chosen);
}

/** The line's busiest other direction, since one alone may give a false picture of it. */
function drawOtherWay(chosen) {
  const other = [...element("direction").options].find((each) => each !== chosen && each.dataset.line === chosen.dataset.line);
  const part = element("other-way");
  part.hidden = !other;
  if (!other) return;
  part.querySelector("span").textContent = part.dataset.covers = `line ${other.text}`;
  drawFigure(element("other-delay"), figures.directions[other.value].delay);
}

element("direction").addEventListener("change", drawDirection);
for (const link of document.querySelectorAll("[data-direction]")) {
  link.addEventListener("click", () => {
    element("direction").value = link.dataset.direction;
    drawDirection();
  });
}
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawDirection);
drawDirection();

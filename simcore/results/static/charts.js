// Draws each <figure class="chart"> from the JSON inside it, in report.html and in the service.
// One that holds a plan becomes a RailMap. One with `data-select` holds a figure for each option of that <select>.

const sources = new WeakMap();
const FINDING_VIEW = 60; // m to each side
const selectOf = (chart) => chart.dataset.select && document.getElementById(chart.dataset.select);

function drawCharts(part) {
  for (const chart of part.querySelectorAll(".chart:has(> script)")) {
    sources.set(chart, [...chart.children].map((script) => script.textContent));
    chart.replaceChildren();
    selectOf(chart)?.addEventListener("change", () => draw(chart));
    setTimeout(() => chart.isConnected && draw(chart).then(() => RailMap.of(chart) || followClicks(chart))); // the answer shows first
  }
}
window.htmx ? htmx.onLoad(drawCharts) : drawCharts(document);

document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (!sources.has(target)) return;
  if (target.matches(".js-plotly-plot")) Plotly.purge(target);
  RailMap.of(target)?.remove();
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const chart of document.querySelectorAll(".chart.js-plotly-plot")) if (sources.has(chart)) draw(chart);
});

document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-x]");
  if (!link) return;
  const { x, y, reach = FINDING_VIEW } = link.dataset;
  RailMap.ready(document.querySelector(link.hash || "#map")).then((map) => map.show([Number(x), Number(y)], Number(reach)));
});

// A <select data-parts> shows the parts of its chosen option. The address names that, so links can choose it.
document.addEventListener("change", ({ target, isTrusted }) => {
  if (!target.matches("select[data-parts]")) return;
  for (const part of document.querySelectorAll(`[data-part-of="${target.id}"]`)) part.hidden = part.dataset.option !== target.value;
  if (isTrusted) history.replaceState(history.state, "", `#${target.value}`);
});

function chooseByAddress() {
  const option = [...document.querySelectorAll("select[data-parts] option")].find(({ value }) => `#${value}` === location.hash);
  if (!option) return;
  option.selected = true;
  option.parentElement.dispatchEvent(new Event("change", { bubbles: true }));
  option.closest("section").scrollIntoView();
}
addEventListener("hashchange", chooseByAddress);
document.addEventListener("click", ({ target }) => target.closest("a")?.hash === location.hash && chooseByAddress());
chooseByAddress();

async function draw(chart) {
  const figure = JSON.parse(sources.get(chart)[selectOf(chart)?.selectedIndex ?? 0]);
  if (!figure.layers) await drawFigure(chart, figure);
  else if (RailMap.of(chart)) RailMap.of(chart).setPlan(figure);
  else new RailMap(chart, figure);
  chart.dispatchEvent(new Event("chart:drawn", { bubbles: true }));
}

function followClicks(chart) {
  chart.on("plotly_hover", ({ points }) => chart.classList.toggle("leads", !!points[0].customdata));
  chart.on("plotly_unhover", () => chart.classList.remove("leads"));
  chart.on("plotly_click", ({ points }) => points[0].customdata && location.assign(points[0].customdata));
}

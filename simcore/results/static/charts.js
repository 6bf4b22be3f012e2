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

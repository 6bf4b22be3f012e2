// Draws each <figure class="chart"> from the JSON inside it, in report.html and in the service.
// One with `data-select` holds a figure for each option of that <select>.

const sources = new WeakMap();
const FINDING_VIEW = 60; // m to each side
const selectOf = (chart) => chart.dataset.select && document.getElementById(chart.dataset.select);

function drawCharts(part) {
  for (const chart of part.querySelectorAll(".chart:has(> script)")) {
    sources.set(chart, [...chart.children].map((script) => script.textContent));
    chart.replaceChildren();
    selectOf(chart)?.addEventListener("change", () => draw(chart));
    setTimeout(() => draw(chart).then(() => followClicks(chart))); // the answer shows first
  }
}
window.htmx ? htmx.onLoad(drawCharts) : drawCharts(document);

document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (sources.has(target)) Plotly.purge(target);
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  for (const chart of document.querySelectorAll(".chart")) if (sources.has(chart)) draw(chart);
});

document.addEventListener("click", ({ target }) => {
  const link = target.closest("[data-x]");
  if (!link) return;
  const [place, map] = [link.dataset, link.hash || "#map"];
  const reach = Number(place.reach ?? FINDING_VIEW);
  const around = (centre) => [Number(centre) - reach, Number(centre) + reach];
  const view = { "xaxis.range": around(place.x), "yaxis.range": around(place.y) };
  Plotly.relayout(document.querySelector(`${map}.chart, ${map} .chart`), view);
});

async function draw(chart) {
  const figure = JSON.parse(sources.get(chart)[selectOf(chart)?.selectedIndex ?? 0]);
  await drawFigure(chart, figure, { scrollZoom: chart.classList.contains("map") });
  chart.dispatchEvent(new Event("chart:drawn", { bubbles: true }));
}

function followClicks(chart) {
  chart.on("plotly_hover", ({ points }) => chart.classList.toggle("leads", !!points[0].customdata));
  chart.on("plotly_unhover", () => chart.classList.remove("leads"));
  chart.on("plotly_click", ({ points }) => points[0].customdata && location.assign(points[0].customdata));
}

// Draws each <figure class="chart"> from the JSON inside it.

const sources = new WeakMap();
const FINDING_VIEW = 60; // m to each side

htmx.onLoad((part) => {
  for (const chart of part.querySelectorAll(".chart:has(> script)")) {
    sources.set(chart, JSON.parse(chart.firstElementChild.textContent));
    chart.replaceChildren();
    setTimeout(() => draw(chart).then(() => followClicks(chart))); // the answer shows first
  }
});

document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (sources.has(target)) Plotly.purge(target);
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  document.querySelectorAll(".chart").forEach(draw);
});

document.addEventListener("click", ({ target }) => {
  const place = target.closest("[data-x]")?.dataset;
  if (!place) return;
  const reach = Number(place.reach ?? FINDING_VIEW);
  const around = (centre) => [Number(centre) - reach, Number(centre) + reach];
  const view = { "xaxis.range": around(place.x), "yaxis.range": around(place.y) };
  Plotly.relayout(document.querySelector("#map .chart"), view);
});

async function draw(chart) {
  await drawFigure(chart, sources.get(chart), { scrollZoom: chart.classList.contains("map") });
  chart.dispatchEvent(new Event("chart:drawn", { bubbles: true }));
}

function followClicks(chart) {
  chart.on("plotly_hover", ({ points }) => chart.classList.toggle("leads", !!points[0].customdata));
  chart.on("plotly_unhover", () => chart.classList.remove("leads"));
  chart.on("plotly_click", ({ points }) => points[0].customdata && location.assign(points[0].customdata));
}

// Charts that leave the screen, as a saved picture or in print: dark on white, whatever the theme.

const PAPER = { font: "system-ui, sans-serif", ink: "#1c2430", ground: "#fff", rule: "#e1e5ea", faint: "#5c6775" };
const PRINTED_WIDTH = 850; // pixels, which theme.css scales to the width of A4
const PRINTED_HEIGHT = 1050; // at most, so that its heading fits on the page too
const SAVED_WIDTH = 1100;
const TITLE_LETTERS = 100; // to a line
const TITLE_LINE = 24; // pixels

/** The chart with the view and the traces that its reader has chosen. */
function onPaper(chart, width) {
  const { data, layout } = dressed(drawnFrom.get(chart), PAPER);
  data.forEach((trace, number) => (trace.visible = chart.data[number].visible));
  for (const name of ["xaxis", "yaxis"]) {
    const { autorange, range } = chart.layout[name];
    if (!autorange && range) Object.assign(layout[name], { autorange: false, range: [...range] });
  }
  layout.height ??= chart.classList.contains("tall") ? 560 : chart.clientHeight || 400;
  return { data, layout: { ...layout, width } };
}

function saveFigure(chart) {
  const { data, layout } = onPaper(chart, Math.max(SAVED_WIDTH, chart.clientWidth));
  const [title, subject] = [titleOf(chart), subjectOf(chart)];
  const lines = [...wrapped(title).map((line) => `<b>${line}</b>`), ...wrapped(subject), ...wrapped(doubt())];
  const room = TITLE_LINE * lines.length + 20;
  // A legend or an axis at the top goes between the title and the plot.
  Object.assign(layout, {
    title: { text: lines.join("<br>"), font: { size: 16 }, x: 0.01, xanchor: "left", y: 1, yanchor: "top", pad: { t: 28 } },
    margin: { ...layout.margin, t: room + 50, r: 30 },
    height: layout.height + room + 40,
  });
  const { width, height } = layout;
  return Plotly.downloadImage({ data, layout }, { format: "png", width, height, scale: 2, filename: fileName(`${subject} ${title}`) });
}

/** Its label, and what is chosen in the heading above it, unless `data-in-title` says that it is named already. */
function titleOf(chart) {
  let above = chart.closest(".scrolls") ?? chart;
  while (above && !above.matches(".heading, h2, h3")) above = above.previousElementSibling;
  const choice = above?.querySelector(":scope:not([data-in-title]) select")?.selectedOptions[0]?.text;
  return [chart.getAttribute("aria-label"), choice].filter(Boolean).join(": ");
}

/** The scenario, and the part of it that the chart covers. */
function subjectOf(chart) {
  const page = chart.closest("[data-subject]")?.dataset.subject ?? document.title.replace(/ · Railcast[^·]*$/, "");
  return [page, chart.closest("[data-covers]")?.dataset.covers].filter(Boolean).join(" · ");
}

/** A picture leaves its page, so it carries the page's warning with it. */
function doubt() {
  const level = document.querySelector(".trust.doubtful, .trust.unsound")?.dataset.trust;
  const demand = document.querySelector("#demand.warning") ? "The demand is assumed." : "";
  return `${level ? `This result is ${level}.` : ""} ${demand}`.trim();
}

function linesOf(words) {
  return words.match(new RegExp(`\\S.{0,${TITLE_LETTERS}}(?=\\s|$)|\\S{1,${TITLE_LETTERS}}`, "gu")) ?? [];
}

/** Lines of plain text, in which Plotly finds no tags. */
function wrapped(words) {
  return linesOf(words).map((line) => line.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`));
}

function fileName(words) {
  const parts = words.toLowerCase().replace(/(\d):(\d)/g, "$1$2").match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["chart"];
  const letters = [...parts.join("-")];
  // File systems take 255 bytes. The start names the scenario and the end the chart.
  while (new Blob(letters).size > 200) letters.splice(letters.length >> 1, 1);
  return letters.join("");
}

// A chart cannot follow the paper's width by itself, so a copy of each is drawn for it.
addEventListener("beforeprint", () => {
  leavePaper();
  document.documentElement.style.setProperty("--footer", `"${CSS.escape(document.title)}"`);
  for (const folded of document.querySelectorAll("details:not([open])")) {
    folded.open = true;
    folded.dataset.openedToPrint = "";
  }
  for (const chart of document.querySelectorAll(".chart.js-plotly-plot")) {
    const { data, layout } = onPaper(chart, PRINTED_WIDTH);
    const copy = Object.assign(document.createElement("div"), { className: "on-paper" });
    chart.after(copy);
    Plotly.newPlot(copy, data, { ...layout, height: Math.min(layout.height, PRINTED_HEIGHT) }, { staticPlot: true });
  }
  for (const element of document.querySelectorAll(".rail-map")) {
    element.after(Object.assign(mapPicture(RailMap.of(element), PRINTED_WIDTH), { className: "on-paper" }));
  }
});
addEventListener("afterprint", leavePaper);

function leavePaper() {
  for (const folded of document.querySelectorAll("[data-opened-to-print]")) {
    folded.open = false;
    delete folded.dataset.openedToPrint;
  }
  for (const copy of document.querySelectorAll(".on-paper")) {
    if (copy.matches(".js-plotly-plot")) Plotly.purge(copy);
    copy.remove();
  }
}

// Draws the figures that simcore.charts makes, in the page's own font and colours.

function drawFigure(element, source, config = {}) {
  const { data, layout } = structuredClone(source);
  const style = getComputedStyle(element);
  const grid = style.getPropertyValue("--rule");
  Object.assign(layout, {
    font: { family: style.fontFamily, color: style.color, size: 12 },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    modebar: { bgcolor: "transparent", color: style.getPropertyValue("--faint") },
    hovermode: "closest",
  });
  for (const axis of [layout.xaxis, layout.yaxis]) {
    Object.assign(axis, { gridcolor: grid, zerolinecolor: grid });
  }
  if (layout.xaxis.type === "date") {
    // Clock times come as seconds after midnight. As text they are safe from time zones.
    const clock = (seconds) =>
      seconds === null ? null : new Date(Date.UTC(2000, 0, 2) + seconds * 1000).toISOString().slice(0, 19);
    for (const trace of data) trace.x = trace.x.map(clock);
    layout.xaxis.range &&= layout.xaxis.range.map(clock);
  }
  element.style.minWidth = `${layout.meta?.leastWidth ?? 0}px`;
  if (element.clientWidth < 500) layout.legend.font = { size: 10 };
  if (layout.height) element.style.height = `${layout.height}px`;
  return Plotly.react(element, data, layout, {
    responsive: true,
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"],
    ...config,
  });
}

const roadMaps = JSON.parse(document.getElementById("road-figures").textContent);
const roadChoice = document.getElementById("road-kpi");

function drawRoads() {
  drawFigure(document.getElementById("road-map"), roadMaps[roadChoice.value], { scrollZoom: true });
}

roadChoice.addEventListener("change", drawRoads);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawRoads);
drawRoads();

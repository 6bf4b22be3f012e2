// The calendar and the list of lines fill in the fields of the day and the lines, and follow them.

const form = document.getElementById("settings");
const dayField = document.getElementById("id_timetable.date");
const linesField = document.getElementById("id_timetable.lines");
const all = (selector) => [...form.querySelectorAll(selector)];
const trips = (count) => `${count.toLocaleString("en")} trip${count === 1 ? "" : "s"}`;
let offer = null;

// A link to a setting leads into its closed group.
function showLinkedField() {
  const field = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!field?.closest(".setting")) return;
  field.closest("details").open = true;
  field.scrollIntoView({ block: "center" });
  field.focus();
}

// Names are parted by commas, and one that holds a comma stands in quotes.
function namesIn(text) {
  const parts = [...text.matchAll(/\s*(?:"((?:[^"]|"")*)"|([^,]+))/g)];
  return parts.map(([, quoted, plain]) => (quoted?.replaceAll('""', '"') ?? plain).trim()).filter(Boolean);
}
const written = (name) => (/[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);

function show() {
  const names = namesIn(linesField.value);
  const isChosen = offer.lines.map((line) => !names.length || names.includes(line));
  const total = (counts) => counts.reduce((sum, count, n) => sum + count * isChosen[n], 0);
  const day = offer.usual && (dayField.value || offer.usual);
  const counts = day ? offer.days[day] : offer.trips;
  const most = Math.max(1, ...Object.values(offer.days).map(total));
  for (const radio of all("[name=day]")) {
    radio.checked = radio.value === dayField.value;
    if (!radio.value) continue;
    const [label, count] = [radio.parentElement, total(offer.days[radio.value])];
    label.querySelector("small").textContent = count.toLocaleString("en");
    label.style.setProperty("--share", count / most);
    label.classList.toggle("is-run", radio.value === day);
  }
  all("[data-line]").forEach((box, n) => {
    box.checked = names.includes(box.value);
    box.parentElement.querySelector("small").textContent = counts ? trips(counts[n]) : "";
  });
  document.getElementById("chosen-service").textContent = summary(day, counts, isChosen);
}

function summary(day, counts, isChosen) {
  const date = day && new Date(`${day}T12:00`).toLocaleDateString("en-GB", { dateStyle: "full" });
  if (!counts) return `The calendar shows no trips on ${dayField.type === "date" ? date : day}.`;
  const running = counts.filter((count, n) => count && isChosen[n]);
  const idle = offer.lines.filter((_, n) => linesField.value && isChosen[n] && !counts[n]);
  const sum = running.reduce((a, b) => a + b, 0);
  const lines = `${running.length} line${running.length === 1 ? "" : "s"}`;
  const warning = idle.length ? ` Untick ${idle.join(", ")}, with no trips that day.` : "";
  return `${date || "The timetable"} has ${trips(sum)} on ${lines}, over the whole day.${warning}`;
}

function take({ target }) {
  if (!offer) return;
  if (target.name === "day") dayField.value = target.value;
  if (target.matches("[data-line]")) {
    const others = namesIn(linesField.value).filter((name) => !offer.lines.includes(name));
    const ticked = all("[data-line]:checked").map((box) => box.value);
    linesField.value = [...ticked, ...others].map(written).join(", ");
  }
  show();
}

function start() {
  const data = document.getElementById("offer");
  if (offer || !data) return;
  offer = JSON.parse(data.textContent);
  show();
  const month = form.querySelector(".is-run")?.closest("table");
  if (month) month.parentElement.scrollTop = month.offsetTop;
  if (!location.hash.startsWith("#id_timetable.")) showLinkedField();
}

if (form) {
  form.addEventListener("input", take);
  form.addEventListener("htmx:afterSettle", start);
  addEventListener("hashchange", showLinkedField);
  showLinkedField();
  start();
}

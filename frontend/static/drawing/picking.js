// Ties the map of a drawing to the list of its layers and blocks, both ways.

const REACH = 12; // pixels from a click, since lines are thin and fingers are not
const UNUSED = { group: "Not used", colour: "#8b949e", width: 1, size: 4 };
const MARK = { group: "Other marks", colour: ["#8c1d55", "#e58fbb"], width: 1.5, size: 8 };
const LOOKS = {
  track: { group: "Track", colour: "link", width: 2.5, size: 3 },
  stop: { ...MARK, group: "Stops", colour: "#e07b28" },
  "": UNUSED,
  ignore: { ...UNUSED, opacity: 0.3 },
};
const LEGEND = [LOOKS.track, LOOKS.stop, MARK, UNUSED].map((look) => ({ ...look, name: look.group, lines: [], width: 4 }));

const form = document.getElementById("meanings");
const choiceOf = (key) => document.getElementById(key);
const rowOf = (key) => choiceOf(key).closest(".meaning");
const keyOf = (field) => field.closest(".meaning")?.querySelector("select").id;

function lookOf(key, picked) {
  const look = LOOKS[choiceOf(key).value || rowOf(key).dataset.usual] ?? MARK;
  if (key !== picked) return picked ? { ...look, opacity: 0.3 } : look;
  return { ...look, colour: look.group === UNUSED.group ? "ink" : look.colour, width: 3, size: 11, opacity: 1 };
}

function tie(map) {
  const { plan } = map;
  let beneath = []; // what the last click found, in the order in which further clicks pick it

  function highlight(picked) {
    for (const row of form.querySelectorAll(".meaning")) row.classList.toggle("picked", keyOf(row) === picked);
    map.setPlan({ ...plan, layers: [...LEGEND, ...plan.layers.map((layer) => ({ ...layer, ...lookOf(layer.key, picked) }))] });
  }

  map.on("click", ({ pixel }) => {
    const keys = [...new Set(map.hitsAt(pixel, REACH).map(({ layer }) => layer.key))];
    const isRepeated = keys.length === beneath.length && keys.every((each) => beneath.includes(each));
    beneath = isRepeated ? [...beneath.slice(1), ...beneath.slice(0, 1)] : keys;
    const [key] = beneath;
    highlight(key);
    if (!key) return;
    choiceOf(key).focus({ preventScroll: true });
    rowOf(key).scrollIntoView({ block: "nearest" });
  });
  for (const type of ["focusin", "click", "change"]) form.addEventListener(type, ({ target }) => highlight(keyOf(target)));
  form.addEventListener("change", () => form.classList.add("changed"));
  highlight();
}

if (form) RailMap.ready(document.getElementById("picture")).then(tie);

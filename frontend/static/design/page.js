// The Design page: a draft, the tools that make it, and the server's word on it, all on one map.

import { Bench } from "./bench.js";
import { Callouts } from "./callouts.js";
import { Checker, fetched } from "./checker.js";
import { Draft, editsOf } from "./draft.js";
import { lineInWords, tabulateLines, totalsInWords } from "./effects.js";
import { element, refill } from "./elements.js";
import { pointOf } from "./geometry.js";
import { Network } from "./network.js";
import { planOf } from "./painting.js";
import { Review } from "./review.js";
import { listFindings, listSteps } from "./step_list.js";
import { removeTrack, works } from "./tools/lifting.js";
import { addLine, removeLine, reroute } from "./tools/lines.js";
import { addLight, addSignal, addStop } from "./tools/placing.js";
import { lengthenStop, mergeStops, moveStop, removeStop } from "./tools/stops.js";
import { track } from "./tools/track.js";
import { counted, onceEach } from "./words.js";

const TOOLS = { track, removeTrack, works, addStop, moveStop, lengthenStop, mergeStops, removeStop, addLine, reroute, removeLine, addLight, addSignal };
const MOST_CALLOUTS = 3;
const AROUND = 150; // m that are shown round a step

const root = document.getElementById("design");
const part = (name) => document.getElementById(`design-${name}`);

class Page {
  #painted = null;

  constructor(map, board) {
    const form = part("form");
    this.map = map;
    this.draft = new Draft(root.dataset.draft);
    this.checker = new Checker(root.dataset.check, form.elements.csrfmiddlewaretoken.value, (sketch) => new Network(board, sketch));
    this.review = new Review(new Network(board), this.draft, this.checker);
    this.bench = new Bench(root, map, TOOLS, this.draft, this.review);
    this.actions = {
      show: (place) => map.fit(this.#pointsOf(this.draft.steps[place]), AROUND),
      showPoint: (point) => map.show(point, AROUND),
      correct: (place) => this.#correct(place),
      remove: (place) => this.draft.rearrange((steps) => steps.toSpliced(place, 1)),
      moveLast: (place) => this.draft.rearrange((steps) => [...steps.toSpliced(place, 1), steps[place]]),
    };
    this.callouts = new Callouts(map, this.actions);
    this.draft.addEventListener("change", () => this.#check());
    this.checker.addEventListener("change", () => this.#show());
    root.addEventListener("design:tool", () => this.#show());
    part("undo").onclick = () => this.draft.undo();
    part("redo").onclick = () => this.draft.redo();
    part("clear").onclick = () => this.draft.rearrange(() => []);
    part("retry").onclick = () => this.#check();
    form.elements.name.onkeydown = (event) => event.key === "Enter" && (event.preventDefault(), part("save").click());
    document.addEventListener("keydown", (event) => this.#press(event));
    this.#check();
  }

  #check() {
    this.review.ask(TOOLS[this.draft.openStep?.tool]?.patience);
    this.#show();
  }

  #show() {
    const { draft, review } = this;
    review.update();
    const ofSteps = review.verdicts.flatMap(({ findings }, place) => findings.map((each) => this.#placed(each, place)));
    const others = review.others.map((each) => this.#placed(each));
    this.#paint([...ofSteps, ...others]);
    this.bench.show();
    this.#showLine();
    const errors = (findings) => findings.filter((each) => each.severity === "error" && each.point);
    const oneForEachStep = [...new Map(errors(ofSteps).map((each) => [each.place, each])).values()];
    this.callouts.show([...errors(others).slice(0, 1), ...oneForEachStep].slice(-MOST_CALLOUTS), draft.open);
    listSteps(part("steps"), draft, review.verdicts, this.actions);
    listFindings(part("findings"), onceEach(others), this.actions);
    tabulateLines(part("lines"), review.base, review.network);
    this.#showState();
  }

  /** A step's error that has no place of its own is shown at the step. */
  #placed(finding, place) {
    const isHomeless = place !== undefined && finding.severity === "error";
    return { ...finding, place, point: pointOf(finding) ?? (isHomeless ? this.#pointsOf(this.draft.steps[place]).at(-1) : null) };
  }

  #marksOf({ tool, values }, network = this.review.network) {
    return TOOLS[tool].marks(values, network, false);
  }

  /** What a step has removed is found on the base. */
  #pointsOf(step) {
    const points = [this.review.base, this.review.network].flatMap((network) => this.#marksOf(step, network)).flatMap((layer) => layer.points ?? layer.lines.flat());
    return points.length ? points : [this.map.fromLatLng(this.map.leaflet.getCenter())];
  }

  /** A step that the network does not show, as yet or at all, is drawn as it was made. */
  #paint(findings) {
    const { map, draft, review } = this;
    const lines = [...new Set(draft.steps.map(({ tool, values }) => TOOLS[tool].line?.(values)).filter(Boolean))];
    const painted = [review.network, JSON.stringify([lines, findings])];
    if (painted.some((each, at) => each !== this.#painted?.[at])) map.setPlan({ ...planOf(review.base, review.network, lines, findings), view: map.plan.view });
    this.#painted = painted;
    const unchecked = draft.steps.flatMap((step, place) => {
      const colour = { checking: "faint", refused: "bad" }[review.verdicts[place].state];
      return colour && place !== draft.open ? this.#marksOf(step).map((layer) => ({ ...layer, colour })) : [];
    });
    map.setOverlay("steps", unchecked);
  }

  #showLine() {
    const { draft, review } = this;
    const { tool, values } = draft.openStep ?? {};
    const line = review.verdicts[draft.open]?.state !== "refused" && TOOLS[tool]?.line?.(values);
    for (const list of root.querySelectorAll(".way")) {
      refill(list, line ? lineInWords(review.network, line) : [], (rows) => rows.map((words) => element("li", {}, words)));
    }
  }

  #showState() {
    const { draft, review, checker } = this;
    const edits = editsOf(draft.steps);
    const state = checker.failure ? "failed" : !review.isCurrent ? "checking" : review.canRun ? "checked" : "refused";
    root.dataset.state = state;
    part("status").textContent = this.#stateInWords(state, edits);
    part("retry").hidden = state !== "failed";
    part("unkept").hidden = draft.isKept;
    part("clear").hidden = !edits.length;
    [part("undo").disabled, part("redo").disabled] = [!draft.canUndo, !draft.canRedo];
    part("form").elements.edits.value = JSON.stringify(edits);
    for (const each of root.querySelectorAll(".sends")) each.disabled = !edits.length || state === "refused";
    // Until the scenario's own errors are mended, only new track has any effect.
    const isBlocked = "broken" in root.dataset && (review.hasOtherErrors || !review.network.sketch);
    for (const each of root.querySelectorAll("button[data-tool]")) each.disabled = isBlocked && each.dataset.tool !== "track";
  }

  #stateInWords(state, edits) {
    const { review, checker } = this;
    const refused = review.verdicts.filter((each) => each.state === "refused").length;
    if (state === "failed") return `It could not be checked. ${checker.failure}`;
    if (state === "checking") return "Checking…";
    if (refused) return `${counted(refused, "edit")} cannot work. Correct or remove ${refused > 1 ? "them" : "it"}.`;
    if (state === "refused") return "It cannot run, for the errors below.";
    return edits.length ? `It can run. ${totalsInWords(review.base, review.network)}` : "Nothing is changed yet.";
  }

  #correct(place) {
    const step = this.draft.steps[place];
    this.draft.close(); // which may drop an unfinished step before it
    this.bench.correct(this.draft.steps.indexOf(step));
    const isInView = (point) => this.map.leaflet.getBounds().contains(this.map.toLatLng(point));
    if (!this.#pointsOf(step).some(isInView)) this.map.fit(this.#pointsOf(step), AROUND);
    this.map.ground.focus({ preventScroll: true });
  }

  /** A field in which something is being typed keeps its own undo. */
  #press(event) {
    const key = event.key?.toLowerCase();
    if (event.defaultPrevented || event.target.matches("textarea, input:not([type=checkbox])")) return;
    if (key === "escape") return this.bench.finish();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) this.draft.redo();
    else this.draft.undo();
  }
}

async function open() {
  [root.dataset.state, part("status").textContent, part("retry").hidden] = ["loading", "Loading the network…", true];
  try {
    const [map, board] = await Promise.all([RailMap.ready(root), fetched(root.dataset.board)]);
    return new Page(map, board);
  } catch (error) {
    [root.dataset.state, part("status").textContent] = ["failed", `The network could not be loaded. ${error.message}`];
    Object.assign(part("retry"), { hidden: false, onclick: open });
  }
}

open();

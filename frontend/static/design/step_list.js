// The draft in words: each step with what it does, the newest first, and then what the steps give rise to together.

import { button, element, refill } from "./elements.js";
import { sentence } from "./words.js";

const BADGES = { checking: "being checked", refused: "cannot work" };

export function listSteps(list, { steps, open }, verdicts, actions) {
  const items = steps.map(({ title, edits }, place) => edits.length && { title, place, isOpen: place === open, isLast: place === steps.length - 1, ...verdicts[place] });
  refill(list, items.filter(Boolean).reverse(), (content) => content.map((item) => stepItem(item, actions)));
}

export function listFindings(list, findings, { showPoint }) {
  refill(list, findings, () =>
    findings.map((each) => element("li", { className: `said ${each.severity}` }, sentence(each), " ", each.point && button("Show", () => showPoint(each.point)))),
  );
}

function stepItem({ title, place, isOpen, isLast, state, findings }, { show, correct, remove, moveLast }) {
  const action = (words, act) => button(words, () => act(place), `${words}: ${title}`);
  return element(
    "li",
    { className: state, ariaCurrent: isOpen ? "step" : null },
    `${place + 1}. `,
    element("b", {}, title),
    " ",
    BADGES[state] && element("span", { className: "state" }, BADGES[state]),
    findings.map((each) => element("p", { className: `said ${each.severity}` }, sentence(each))),
    element(
      "div",
      { className: "actions" },
      action("Show", show),
      !isOpen && action("Change", correct),
      state === "refused" && !isLast && action("Try it last", moveLast),
      action("Remove", remove),
    ),
  );
}

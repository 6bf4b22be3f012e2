// Ties the picture of a drawing to the list of its layers and blocks, both ways.

import { makeZoomable } from "./zooming.js";

const REACHES = [0, 3, 7, 12]; // pixels from a click, since lines are thin and fingers are not
const svg = document.getElementById("picture");
const form = document.getElementById("meanings");

const choiceOf = (group) => document.getElementById(group.dataset.choice);
const groupOf = (field) => svg.querySelector(`[data-choice="${field.closest(".meaning")?.querySelector("select").id}"]`);

function groupsNear({ clientX, clientY }) {
  const found = new Set();
  for (const reach of REACHES) {
    for (let eighth = 0; eighth < (reach ? 8 : 1); eighth++) {
      const angle = (eighth * Math.PI) / 4;
      const hits = document.elementsFromPoint(clientX + reach * Math.cos(angle), clientY + reach * Math.sin(angle));
      for (const hit of hits) if (hit.matches("#picture path")) found.add(hit.parentNode);
    }
  }
  return [...found];
}

function highlight(group) {
  for (const each of document.querySelectorAll(".picked")) each.classList.remove("picked");
  group?.classList.add("picked");
  if (group) choiceOf(group).closest(".meaning").classList.add("picked");
}

let beneath = []; // what the last click found, in the order in which further clicks pick it

function pick(click) {
  const groups = groupsNear(click);
  const isRepeated = groups.length === beneath.length && groups.every((each) => beneath.includes(each));
  beneath = isRepeated ? [...beneath.slice(1), ...beneath.slice(0, 1)] : groups;
  const [group] = beneath;
  highlight(group);
  if (!group) return;
  choiceOf(group).focus({ preventScroll: true });
  choiceOf(group).closest(".meaning").scrollIntoView({ block: "nearest" });
}

if (svg) {
  makeZoomable(svg, document.querySelectorAll("[data-zoom]"), pick);
  form.addEventListener("focusin", ({ target }) => highlight(groupOf(target)));
  form.addEventListener("click", ({ target }) => highlight(groupOf(target)));
  form.addEventListener("change", ({ target }) => {
    form.classList.add("changed");
    const group = groupOf(target);
    group.dataset.shownAs = choiceOf(group).value || group.dataset.usual;
  });
}

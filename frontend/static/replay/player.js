// The replay's controls and its clock.

import { clock, typedTime } from "./clock.js";
import { Hover } from "./hover.js";
import { Motion } from "./motion.js";
import { Vehicles } from "./vehicles.js";

const LONGEST_FRAME = 0.25; // s; a hidden tab does not skip ahead
const started = new WeakSet();
let stateOfLast = null; // a change of filter brings a new player, which goes on from the last

function start() {
  const element = document.querySelector(".replay");
  if (element && !started.has(element)) {
    started.add(element);
    RailMap.ready(element).then((map) => play(element, map));
  }
}
htmx.onLoad(start);

// Clearing the filters keeps the clock and the place too.
document.addEventListener("click", ({ target }) => {
  const link = target.closest("#filter-notes a");
  const kept = [...document.querySelectorAll(".replay [form=filters]")];
  if (link) link.search = new URLSearchParams(kept.map(({ name, value }) => [name, value]));
});
start();

function play(element, map) {
  const part = (name) => element.querySelector(name);
  const scene = JSON.parse(part(":scope > script").textContent);
  const [button, slider, count, typed, speed] = [".play", ".time", ".count", ".typed", ".speed"].map(part);
  let [time, isPlaying, lastFrame, pending, trouble] = [scene.at, false, 0, false, ""];

  const redraw = () => {
    if (!pending) requestAnimationFrame(frame);
    pending = true;
  };
  const motion = new Motion(scene, redraw, () => (trouble = "Railcast does not answer. Trying again…"));
  const vehicles = new Vehicles(map, scene);
  const hover = new Hover(map, vehicles, scene.callsUrl, redraw);

  if (stateOfLast) {
    const last = stateOfLast();
    [time, speed.value] = [last.time, last.speed];
    setPlaying(last.isPlaying);
  }
  stateOfLast = () => ({ time, isPlaying, speed: speed.value });

  function frame(now) {
    pending = false;
    if (!element.isConnected) return;
    const step = isPlaying ? Math.min((now - lastFrame) / 1000, LONGEST_FRAME) * speed.value : 0;
    const next = Math.min(time + Math.max(step, 0), scene.end);
    const moment = motion.at(next);
    lastFrame = now;
    if (moment) [time, trouble] = [next, ""];
    vehicles.show(moment ?? vehicles.moment);
    count.textContent = moment ? inWords(moment) : trouble || "Loading…";
    part(".clock").value = slider.ariaValueText = clock(time);
    slider.value = time;
    part("[name=at]").value = Math.floor(time);
    hover.show(time);
    if (isPlaying && time >= scene.end) setPlaying(false);
    if (isPlaying) redraw();
  }

  function setPlaying(wanted) {
    [isPlaying, lastFrame] = [wanted, performance.now()];
    if (isPlaying && time >= scene.end) time = scene.start;
    button.textContent = isPlaying ? "Pause" : "Play";
    rememberTime();
    redraw();
  }

  function rememberTime() {
    const address = new URL(location);
    address.searchParams.set("at", Math.floor(time));
    history.replaceState(history.state, "", address);
  }

  function goTo(wanted) {
    time = wanted;
    rememberTime();
    redraw();
  }

  typed.addEventListener("change", () => {
    const wanted = typedTime(typed.value, scene);
    const isWrong = wanted === null && typed.value.trim() !== "";
    const advice = `Type a time from ${clock(scene.start)} to ${clock(scene.end)}.`;
    Object.assign(part("#no-such-time"), { textContent: isWrong ? advice : "", hidden: !isWrong });
    typed.ariaInvalid = isWrong;
    if (wanted === null) return;
    typed.value = "";
    goTo(wanted);
  });
  part("[data-time]")?.addEventListener("click", ({ target }) => {
    map.fit(map.plan.view);
    goTo(Number(target.dataset.time));
  });
  Object.assign(slider, { min: scene.start, max: scene.end });
  slider.addEventListener("input", () => {
    time = Number(slider.value);
    redraw();
  });
  slider.addEventListener("change", rememberTime);
  button.addEventListener("click", () => setPlaying(!isPlaying));
  map.on("click", ({ pixel }) => {
    const vehicle = vehicles.at(pixel);
    if (!vehicle) return;
    rememberTime();
    location.assign(`${scene.tripUrl}?${new URLSearchParams({ trip: vehicle.name })}`);
  });
  redraw();
}

function inWords({ vehicles, disruptions }) {
  const chosen = vehicles.filter((vehicle) => !vehicle.isDimmed);
  const [empty, dimmed] = [chosen.filter((vehicle) => vehicle.isEmpty).length, vehicles.length - chosen.length];
  const running = `${chosen.length} running${empty ? `, ${empty} of them empty` : ""}${dimmed ? `, and ${dimmed} more dimmed` : ""}.`;
  return [running, ...disruptions.map(({ title }) => `${title}.`)].join(" ");
}

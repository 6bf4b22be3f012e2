// What every page does: local times, filters that apply at once, word of a failed request, and forms that go once.

htmx.onLoad((part) => {
  for (const time of part.querySelectorAll("time[datetime]")) {
    const style = { dateStyle: "medium", timeStyle: "short" };
    time.textContent = new Date(time.dateTime).toLocaleString("en-GB", style);
  }
  for (const select of part.querySelectorAll("select[data-own-zone]")) {
    select.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
    select.value ||= "UTC";
  }
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-prints]")) print();
});

// A control may stand beside its chart and belong to the filters by its `form` attribute.
document.addEventListener("change", ({ target }) => {
  if (target.form?.id === "filters") htmx.trigger(target.form, "reload");
});

document.addEventListener("htmx:oobBeforeSwap", (event) => {
  if (event.target.matches(".field:focus-within")) event.preventDefault();
});

// Another tab takes the filters as they are typed, also before they have been applied.
document.addEventListener("click", ({ target }) => {
  const tab = target.closest("#tabs a");
  const fields = [...document.querySelectorAll("#filters.filters [name]")];
  if (!tab || !fields.length) return;
  tab.search = new URLSearchParams(fields.filter((each) => each.value).map((each) => [each.name, each.value]));
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.verb !== "get") return;
  for (const [name, value] of [...detail.formData]) if (value === "") detail.formData.delete(name);
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) showTrouble("");
});
document.addEventListener("htmx:sendError", () => {
  showTrouble("Railcast does not answer, so this page is not up to date.");
});
document.addEventListener("htmx:responseError", ({ detail }) => {
  if (detail.xhr.status === 404) reloadOnce();
  else if (detail.xhr.status === 503) showTrouble("Railcast cannot reach its database, so this page is not up to date.");
  else showTrouble("Railcast could not update this page. Try again in a moment.");
});

function showTrouble(message) {
  Object.assign(document.getElementById("trouble"), { textContent: message, hidden: !message });
}

// A page goes on polling until the next one arrives. A reload that a poll asks for meanwhile would
// call that one off, so a page that is slower than the poll would never come.
const PATIENCE = 60_000; // ms; the reader may have stopped the browser, and stayed
let leftAt = -Infinity;
const isLeaving = () => performance.now() - leftAt < PATIENCE;
const isPoll = (element) => element.matches("[hx-trigger^=every]");

function reloadOnce() {
  if (isLeaving()) return;
  leftAt = performance.now();
  location.reload();
}

document.addEventListener("htmx:beforeRequest", (event) => {
  if (isLeaving() && isPoll(event.detail.elt)) event.preventDefault();
});
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.detail.xhr.getResponseHeader("HX-Refresh") !== "true") return;
  event.preventDefault();
  reloadOnce();
});

// The server carries out a form once for each key. Whoever comes back to it means to send it anew.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted && performance.getEntriesByType("navigation")[0]?.type !== "back_forward") return;
  leftAt = -Infinity;
  for (const key of document.getElementsByName("form_key")) key.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
});

// A second click is held back, since it would take the first one's answer away. A slow form says so.
const DOUBLE_CLICK = 3000; // ms
let lastSent = null;
document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form === lastSent && performance.now() - leftAt < DOUBLE_CLICK) return event.preventDefault();
  [lastSent, leftAt] = [form, performance.now()];
  if (!submitter?.dataset.busy) return;
  const title = submitter.textContent;
  // A moment later, since a disabled button's own name is not sent.
  setTimeout(() => Object.assign(submitter, { textContent: submitter.dataset.busy, disabled: true }));
  addEventListener("pageshow", () => Object.assign(submitter, { textContent: title, disabled: false }));
});

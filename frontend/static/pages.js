// What every page does: local times, filters that apply at once, and word of a failed request.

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
  const fields = [...document.querySelectorAll("#filters [name]")];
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
  if (detail.xhr.status === 404) location.reload();
  else showTrouble("Railcast could not update this page. Try again in a moment.");
});

function showTrouble(message) {
  Object.assign(document.getElementById("trouble"), { textContent: message, hidden: !message });
}

// A slow form says so, and cannot be sent twice.
document.addEventListener("submit", ({ submitter }) => {
  if (!submitter?.dataset.busy) return;
  const title = submitter.textContent;
  Object.assign(submitter, { textContent: submitter.dataset.busy, disabled: true });
  addEventListener("pageshow", () => Object.assign(submitter, { textContent: title, disabled: false }));
});

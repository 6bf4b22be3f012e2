// A tool's form shows its values, and changes them. A field's name is its value's key.

const named = (form) => [...form.elements].filter((field) => field.name && !field.matches("button"));

/** The values that the form has in the page's source. */
export function defaultsOf(form) {
  form.reset();
  return Object.fromEntries(named(form).filter((field) => field.name !== "ids").map((field) => [field.name, valueOf(field)]));
}

export function valueOf(field) {
  if (field.name === "ids") return [...field.form.querySelectorAll("[name=ids]:checked")].map((each) => each.value);
  if (field.name === "points") return pointsIn(field.value);
  if (field.type === "checkbox") return field.checked;
  if (field.type === "number") return field.value === "" ? null : field.valueAsNumber;
  return field.value.trim();
}

/** What is being typed stays, unless its value has changed `since`. */
export function showValues(form, values, since) {
  for (const field of named(form)) {
    const value = values[field.name];
    if (field === document.activeElement && value === since?.[field.name]) continue;
    if (field.name === "ids") field.checked = value.includes(field.value);
    else if (field.name === "points") field.value = value.map((point) => point.join(" ")).join("\n");
    else if (field.type === "checkbox") field.checked = value;
    else field.value = value ?? "";
  }
}

function pointsIn(text) {
  const numbers = (text.match(/-?\d+(\.\d+)?/g) ?? []).map(Number);
  return numbers.flatMap((x, at) => (at % 2 || at + 1 === numbers.length ? [] : [[x, numbers[at + 1]]]));
}

// Makes the page's elements. Strings become text, and never markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

export function button(textContent, onclick, ariaLabel = textContent) {
  return element("button", { type: "button", className: "plain", textContent, onclick, ariaLabel });
}

const shown = new WeakMap();

/** Fills a container anew only if what it shows has changed, and keeps the keyboard's place in it. */
export function refill(container, content, build) {
  const signature = JSON.stringify(content);
  if (shown.get(container) === signature) return;
  shown.set(container, signature);
  const controls = () => [...container.querySelectorAll("button, input")];
  const focused = controls().indexOf(document.activeElement);
  container.replaceChildren(...build(content));
  if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus();
}

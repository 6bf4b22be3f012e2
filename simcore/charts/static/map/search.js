// Finds a stop by a part of its name, with or without its accents, or by its id.

class MapSearch {
  static #MOST = 8;
  static #PLAIN = { ł: "l", ø: "o", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" }; // letters with no accent to take off
  static #count = 0;
  #found = [];
  #active = 0;

  /** Both ways to write it plainly: Mühle is found by muhle and by muehle. */
  static #spellings(name) {
    const lower = name.normalize().toLowerCase();
    return [lower, lower.replace(/[äöü]/g, "$&e")].map((each) =>
      each.normalize("NFD").replace(/\p{M}/gu, "").replace(/[łøđıßæœ]/g, (letter) => MapSearch.#PLAIN[letter]).replace(/[^\p{L}\p{N}]+/gu, " ").trim(),
    );
  }

  constructor(parent, onChoice) {
    this.onChoice = onChoice;
    this.box = L.DomUtil.create("div", "map-search screen-only", parent);
    this.field = Object.assign(L.DomUtil.create("input", "", this.box), { type: "search", placeholder: "Find a stop", autocomplete: "off" });
    this.list = Object.assign(L.DomUtil.create("ul", "", this.box), { id: `map-found-${MapSearch.#count++}`, role: "listbox", ariaLabel: "Stops found" });
    Object.assign(this.field, { role: "combobox", ariaLabel: "Find a stop", ariaAutoComplete: "list" });
    this.field.setAttribute("aria-controls", this.list.id);
    this.field.setAttribute("form", ""); // it belongs to no form that the map stands in
    for (const type of ["input", "change"]) this.field.addEventListener(type, (event) => event.stopPropagation());
    this.field.addEventListener("input", () => this.#find());
    this.field.addEventListener("blur", () => this.#list(null));
    this.field.addEventListener("keydown", (event) => this.#press(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
    this.#list(null);
  }

  set places(places) {
    this.entries = places.map((place) => ({ place, spellings: MapSearch.#spellings(place.name) }));
    this.box.hidden = !places.length;
  }

  #find() {
    const [typed, wanted] = [this.field.value.trim(), MapSearch.#spellings(this.field.value)];
    const rank = ({ place, spellings }) => {
      const any = (test) => spellings.some((name) => wanted.some((words) => words && test(name, words)));
      const tests = [(name, words) => name === words, (name, words) => name.startsWith(words), (name, words) => words.split(" ").every((word) => name.includes(word))];
      return place.ids.includes(typed) ? 0 : tests.findIndex(any);
    };
    const ranked = this.entries.map((entry) => [rank(entry), entry.place]).filter(([each]) => each >= 0);
    ranked.sort(([a, one], [b, other]) => a - b || one.name.localeCompare(other.name));
    this.#list(typed ? ranked.slice(0, MapSearch.#MOST).map(([, place]) => place) : null);
  }

  /** Null closes the list. */
  #list(found, active = 0) {
    [this.#found, this.#active] = [found ?? [], active];
    const options = this.#found.map((place, number) =>
      Object.assign(document.createElement("li"), {
        id: `${this.list.id}-${number}`, role: "option", textContent: place.name, ariaSelected: number === active, onclick: () => this.#choose(place),
      }),
    );
    const none = Object.assign(document.createElement("li"), { role: "option", ariaDisabled: true, textContent: "No stop has that name." });
    this.list.replaceChildren(...(found?.length === 0 ? [none] : options));
    [this.list.hidden, this.field.ariaExpanded] = [!found, Boolean(found)];
    this.field.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }

  #press(event) {
    const [step, count] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], this.#found.length];
    if (step && count) this.#list(this.#found, (this.#active + step + count) % count);
    else if (step || (event.key === "Enter" && !count)) this.#find();
    else if (event.key === "Enter") this.#choose(this.#found[this.#active]);
    else if (event.key === "Escape" && !this.list.hidden) this.#list(null);
    else return;
    event.preventDefault();
  }

  #choose(place) {
    this.field.value = place.name;
    this.#list(null);
    this.onChoice(place);
  }
}

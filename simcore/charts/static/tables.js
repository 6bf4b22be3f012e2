// Sorts a table by the column whose title is clicked, or has Enter or Space pressed on it.
// The third time brings the page's own order back.

(() => {
  const SECONDS = { min: 60, h: 3600 };
  const NUMBER = /^([+-]?\d[\d,]*(?:\.\d+)?)\s*(%|s|min|h|km\/h|veh\/h|points|passengers)?(?:\s+to\s.*)?$/;
  const CLOCK = /^([+-]?)(\d+(?::\d\d)+)(?:\smin)?$/;
  const alphabet = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
  const ownOrder = new WeakMap();

  function offerSorting() {
    for (const table of document.querySelectorAll("table:has(> thead):not(.sorts, .sheet, .in-order)")) {
      const titles = [...table.tHead.rows[0].cells];
      // Where each row is another KPI, a column has no one unit.
      if (itemsOf(table).length < 2 || ["", "KPI"].includes(titles[0].textContent.trim())) continue;
      // To sort one page of several would pass for sorting them all.
      if (table.closest("section, main")?.querySelector(":scope > nav[aria-label=Pages]")) continue;
      table.classList.add("sorts");
      ownOrder.set(table, itemsOf(table));
      for (const title of titles.filter((each) => each.textContent.trim() && !each.querySelector(".unseen"))) {
        Object.assign(title, { tabIndex: 0, title: "Sort by this column" });
        title.addEventListener("click", () => sortBy(title, table));
        title.addEventListener("keydown", (event) => {
          if (event.key !== "Enter" && event.key !== " ") return;
          event.preventDefault();
          sortBy(title, table);
        });
      }
    }
  }

  /** Rows that belong together have a body of their own, and go by their first. */
  const itemsOf = (table) => [...(table.tBodies.length === 1 ? table.tBodies[0].rows : table.tBodies)];

  function sortBy(title, table) {
    const order = { ascending: "descending", descending: null, null: "ascending" }[title.ariaSort];
    for (const each of title.parentElement.cells) each.ariaSort = each === title ? order : null;
    const items = ownOrder.get(table).map((item) => [item, valueOf(cellAt(item.rows?.[0] ?? item, title.cellIndex))]);
    if (order) items.sort(([, a], [, b]) => compare(a, b, order === "ascending" ? 1 : -1));
    items[0][0].parentElement.append(...items.map(([item]) => item));
  }

  /** Figures come before words, and blanks last, whichever way the column runs. */
  function compare(a, b, way) {
    const kind = (value) => (value === null ? 2 : typeof value === "string" ? 1 : 0);
    if (kind(a) !== kind(b) || a === null) return kind(a) - kind(b);
    return way * (kind(a) ? alphabet.compare(a, b) : a - b);
  }

  function cellAt(row, column) {
    let end = 0;
    const cell = [...row.cells].find((each) => (end += each.colSpan) > column);
    return cell?.colSpan === 1 ? cell : null;
  }

  /** What the cell shows, without its interval and its remarks. */
  function valueOf(cell) {
    if (!cell) return null;
    const moment = cell.querySelector("time[datetime]");
    if (moment) return Date.parse(moment.dateTime);
    const copy = cell.cloneNode(true);
    for (const aside of copy.querySelectorAll("small, .verdict")) aside.remove();
    const words = copy.textContent.replace(/±.*/s, "").replaceAll("−", "-").trim();
    if (["", "–"].includes(words)) return null;
    if (cell.tagName === "TH") return words; // line 4A comes between 4 and 5
    const [number, clock] = [words.match(NUMBER), words.match(CLOCK)];
    if (number) return Number(number[1].replaceAll(",", "")) * (SECONDS[number[2]] ?? 1);
    return clock ? Number(`${clock[1]}1`) * clock[2].split(":").reduce((sum, part) => 60 * sum + Number(part), 0) : words;
  }

  document.addEventListener("htmx:load", offerSorting);
  offerSorting();
})();

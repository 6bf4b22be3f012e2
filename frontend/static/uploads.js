// Drag and drop. Files from several drops add up, and a folder gives the files inside it.

for (const zone of document.querySelectorAll(".drop-zone")) {
  const input = zone.querySelector("input");

  const list = () => {
    const items = [...input.files].map((file) => {
      const size = file.size < 1e6 ? `${Math.ceil(file.size / 1e3)} kB` : `${(file.size / 1e6).toFixed(1)} MB`;
      return Object.assign(document.createElement("li"), { textContent: `${file.name} (${size})` });
    });
    zone.querySelector(".chosen").replaceChildren(...items);
  };

  input.addEventListener("change", list);
  addEventListener("pageshow", list);
  // Anywhere on the page, since a near miss would make the browser open the file.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    const dropped = await Promise.all(
      items.map((item) => {
        const entry = item.webkitGetAsEntry();
        return entry?.isDirectory ? filesIn(entry) : item.getAsFile();
      }),
    );
    const kept = input.multiple ? input.files : [];
    const byName = new Map([...kept, ...dropped.flat()].map((file) => [file.name, file]));
    const all = new DataTransfer();
    for (const file of byName.values()) all.items.add(file);
    input.files = all.files;
    list();
  });
}

async function filesIn(folder) {
  const reader = folder.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return files;
    for (const entry of entries.filter((each) => each.isFile && !each.name.startsWith("."))) {
      files.push(await new Promise((resolve, reject) => entry.file(resolve, reject)));
    }
  }
}

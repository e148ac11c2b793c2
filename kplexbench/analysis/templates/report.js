// The table of runs. Only one page is in the document, and every name goes in as text.
"use strict";
(() => {
  const PAGE_ROWS = 50;
  const byId = (id) => document.getElementById(id);
  const columns = JSON.parse(byId("run-data").textContent);
  const named = Object.fromEntries(columns.map((column) => [column.name, column]));
  const collator = new Intl.Collator("en", { numeric: true });
  const header = byId("run-table").tHead.rows[0];
  const order = named.k.values.map((_, row) => row);
  const choices = new Map(); // column -> its <select>
  let shown = order;
  let page = 0;

  function text(column, value) {
    if (value === null) return "";
    if (column.texts) return column.texts[value];
    if (column.name === "seconds") return value.toFixed(3);
    return column.name === "seed" ? String(value) : value.toLocaleString("en");
  }

  function sortKeys(column) {
    if (!column.texts) return column.values;
    const sorted = [...column.texts].sort(collator.compare);
    const rank = new Map(sorted.map((name, place) => [name, place]));
    return column.values.map((code) => rank.get(column.texts[code]));
  }

  function sortBy(column, cell) {
    const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.cells) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = sortKeys(column);
    // Blanks go last in both directions.
    order.sort((a, b) => (keys[a] === null) - (keys[b] === null) || sign * (keys[a] - keys[b]));
    filter();
  }

  function containing(word) {
    const searched = columns.filter((column) => column.texts);
    const hits = searched.map(({ texts }) => texts.map((t) => t.toLowerCase().includes(word)));
    return (row) => searched.some((column, place) => hits[place][column.values[row]]);
  }

  function filter() {
    const tests = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean).map(containing);
    for (const [column, select] of choices) {
      const chosen = Number(select.value);
      if (select.value !== "") tests.push((row) => column.values[row] === chosen);
    }
    shown = order.filter((row) => tests.every((test) => test(row)));
    turnTo(0);
  }

  function tableRow(row) {
    const line = document.createElement("tr");
    for (const column of columns) {
      const cell = line.insertCell();
      cell.textContent = text(column, column.values[row]);
      cell.classList.toggle("n", !column.texts);
    }
    line.classList.toggle("bad", text(named.note, named.note.values[row]) !== "");
    return line;
  }

  function turnTo(number) {
    page = number;
    const first = page * PAGE_ROWS;
    const rows = shown.slice(first, first + PAGE_ROWS);
    byId("run-table").tBodies[0].replaceChildren(...rows.map(tableRow));
    const [from, to, total] = [first + 1, first + rows.length, shown.length].map((count) =>
      count.toLocaleString("en"),
    );
    byId("count").textContent = rows.length ? `${from} to ${to} of ${total}` : "No run matches.";
    byId("previous").disabled = page === 0;
    byId("next").disabled = first + PAGE_ROWS >= shown.length;
  }

  function addHeading(column) {
    const cell = header.appendChild(document.createElement("th"));
    const button = cell.appendChild(document.createElement("button"));
    cell.classList.toggle("n", !column.texts);
    button.textContent = column.name.replace("_", " ");
    button.addEventListener("click", () => sortBy(column, cell));
  }

  function addChoice(column) {
    const options = [...new Set(column.values)].map((v) => new Option(text(column, v), v));
    if (options.length < 2) return;
    const label = byId("filters").appendChild(document.createElement("label"));
    const select = document.createElement("select");
    select.name = column.name;
    select.append(new Option("all", ""), ...options.sort((a, b) => collator.compare(a.text, b.text)));
    select.addEventListener("change", filter);
    label.append(`${column.name} `, select);
    choices.set(column, select);
  }

  columns.forEach(addHeading);
  ["problem", "solver", "k", "status"].forEach((name) => addChoice(named[name]));
  byId("search").addEventListener("input", filter);
  byId("previous").addEventListener("click", () => turnTo(page - 1));
  byId("next").addEventListener("click", () => turnTo(page + 1));
  filter();
})();

// The calculator's tables of counts and labels. Each entry is handed to `edit`, as a change to the data.

function cellName({ kind, labels, cells, strata }, j, k) {
  const [row, column] = [labels[2 + (k >> 1)], labels[4 + (k % 2)]];
  if (kind === "pairs") return `${labels[0]}: ${row} / ${labels[1]}: ${column}`;
  return `${cells.length > 1 ? `${strata[j]}: ` : ""}${row} / ${column}`;
}

// Stratum j, in an element of its own.
function stratumOf(data, j, { limits, edit, remove }) {
  const { kind } = data;
  const textBox = (ariaLabel, more) => element("input", { type: "text", ariaLabel, size: 1, autocomplete: "off", maxLength: limits.label, ...more });

  function wordsBox(value, name, rename) {
    const box = textBox(name, { value, className: "calculator-label" });
    box.addEventListener("input", () => edit(box, (now) => rename(now, box.value)));
    return box;
  }

  // A label can stand in several places, and the rows and columns of pairs share theirs.
  function labelBox(k) {
    const own = kind === "pairs" && k > 3 ? k - 2 : k;
    const titles = kind === "pairs" ? ["First member", "Second member"] : ["Exposure", "Outcome"];
    const name = `${[...titles, "First row", "Second row", "First column", "Second column"][k]}'s label`;
    const box = wordsBox(data.labels[k], name, ({ labels }, text) => {
      labels[own] = text;
      if (kind === "pairs" && own > 1) labels[own + 2] = text;
    });
    box.dataset.own = own;
    return box;
  }

  function countBox(k) {
    const box = textBox("", { inputMode: "decimal" });
    box.dataset.cell = JSON.stringify([j, k]);
    const wanted = element("span", { className: "explorer-error" }, isTime(kind, k) ? "Needs a number" : "Needs a count");
    const cell = element("td", { className: "explorer-cell" }, box, wanted);
    const rule = { accepts: (x) => isCount(kind, k, x, limits), people: !isTime(kind, k) };
    const show = makeNumberBox(box, rule, (x) => edit(box, ({ cells }) => (cells[j][k] = x)));
    show(data.cells[j][k]);
    return cell;
  }

  function total(...parts) {
    const cell = element("td", { className: parts.length > 2 || parts[1] - parts[0] === 1 ? "explorer-total" : "" });
    cell.dataset.sum = JSON.stringify([j, ...parts]);
    return cell;
  }

  const across = (...cells) => (kind === "rates" ? [] : cells);
  const head = (scope, ...parts) => element("th", { scope }, ...parts);
  const line = (...cells) => element("tr", {}, ...cells);
  const top = [
    line(element("td"), element("th", { colSpan: 2, scope: "colgroup" }, labelBox(1)), ...across(element("td"))),
    line(head("col", labelBox(0)), head("col", labelBox(4)), head("col", labelBox(5)), ...across(element("th", { scope: "col", className: "explorer-total" }, "Total"))),
  ];
  const body = [0, 2].map((k) => line(head("row", labelBox(2 + k / 2)), countBox(k), countBox(k + 1), ...across(total(k, k + 1))));
  const foot = line(head("row", "Total"), total(0, 2), total(1, 3), ...across(total(0, 1, 2, 3)));
  const className = `explorer-grid${kind === "pairs" ? "" : " explorer-coloured"}`;
  const table = element("table", { className }, element("thead", {}, ...top.slice(j ? 1 : 0)), element("tbody", {}, ...body), element("tfoot", {}, foot));
  const whole = element("div", {}, element("div", { className: "calculator-counts" }, table));
  whole.dataset.stratum = j;
  if (data.cells.length > 1) {
    const name = wordsBox(data.strata[j], `Stratum ${j + 1}'s label`, ({ strata }, text) => (strata[j] = text));
    whole.prepend(element("div", { className: "calculator-stratum" }, name, button("Remove", () => remove(j), { ariaLabel: `Remove stratum ${j + 1}` })));
  }
  return whole;
}

// Brings the tables' names, labels and totals up to date, and leaves alone what is being typed.
function refreshTables(root, data) {
  for (const box of root.querySelectorAll("[data-cell]")) {
    const [j, k] = JSON.parse(box.dataset.cell);
    box.ariaLabel = cellName(data, j, k);
    box.ariaInvalid = data.cells[j][k] === null;
  }
  for (const box of root.querySelectorAll("[data-own]")) {
    if (box.value !== data.labels[box.dataset.own]) box.value = data.labels[box.dataset.own];
  }
  for (const total of root.querySelectorAll("[data-sum]")) {
    const [j, ...parts] = JSON.parse(total.dataset.sum);
    const terms = parts.map((k) => data.cells[j][k]);
    total.textContent = terms.includes(null) ? "–" : sum(terms).toLocaleString("en");
  }
  for (const table of root.querySelectorAll(".calculator-counts")) makeRoom(table);
}

// What the calculator copies: its counts and report for a spreadsheet, and its analysis as Python.

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
// Text that a spreadsheet would run, and text that it would turn into a date, a number or a truth value.
const FORMULA = /^[\s"]*[-=+@＝＋－＠]/;
const VALUE = new RegExp(`^\\s*(?:true|false)\\s*$|^(?=.*\\d)(?:[\\d\\s.,:/()%$£€+e-]|[ap]m|${MONTH})+$`, "i");

function countRows({ kind, design, cells, labels, strata }) {
  const [first, second, top, bottom, ...columns] = labels;
  const named = (...parts) => (cells.length > 1 ? parts : parts.slice(1));
  const rows = cells.flatMap(([a, b, c, d], j) => [named(strata[j], top, a, b), named(strata[j], bottom, c, d)]);
  const about = { table: "", pairs: ", matched pairs", rates: ", person-time" }[kind];
  return [["Design", design[0].toUpperCase() + design.slice(1) + about], [], named("", "", second), named("Stratum", first, ...columns), ...rows];
}

// A p-value to three significant figures, down to the least that its test can work out.
function inFull(p, shown, key) {
  const least = key === "stratified_exact" ? 1e-20 : 1e-300;
  if (p < least) return `< ${least}`;
  if (p < 0.001) return p.toExponential(2);
  return p.toPrecision(3).length > shown.length ? p.toPrecision(3) : shown;
}

// A figure is marked as one, so that it is not guarded as a label would be.
function resultRows({ title, head, rows }) {
  const marked = (text) => (/^−?[\d,.]+(e[+-]\d+)?$/.test(text) ? { figure: text.replace("−", "-").replaceAll(",", "") } : text);
  const line = ({ label, texts: [x, y], p, method, about: [, key] }) =>
    p === undefined ? [label, marked(x), y, method] : [label, { figure: x }, { figure: inFull(p, y, key) }, method];
  return [[], [title, ...head, "Method"], ...rows.map(line)];
}

// Plain text and HTML. In plain text only an apostrophe in front can keep a label as it is.
function forSpreadsheet(data, { sections, said, notes }) {
  const grid = [...countRows(data), ...sections.flatMap(resultRows), [], [said], ...notes.map(([, text]) => [text])];
  const guarded = (cell, ...dangers) => {
    if (typeof cell !== "string") return String(cell.figure ?? cell);
    return (dangers.some((danger) => danger.test(cell)) ? "'" : "") + cell.replace(/\s/g, " ");
  };
  const asPlain = (cell) => guarded(cell, FORMULA, VALUE).replace(/.*".*/, (text) => `"${text.replaceAll('"', '""')}"`);
  function asHtml(cell) {
    const made = element("td", {}, guarded(cell, FORMULA));
    if (typeof cell !== "string" || !VALUE.test(cell)) return made;
    // The formats that mean text, to Excel and to LibreOffice.
    made.setAttribute("style", 'mso-number-format:"\\@"');
    made.setAttribute("sdnum", "1033;0;@");
    return made;
  }
  const table = element("table", {}, ...grid.map((row) => element("tr", {}, ...(row.length ? row : [""]).map(asHtml))));
  return [grid.map((row) => row.map(asPlain).join("\t")).join("\n"), table.outerHTML];
}

function asPython({ kind, design, level, cells, labels, strata }) {
  const [first, second, ...levels] = labels.map((text) => JSON.stringify(text));
  const [rows, columns] = [0, 2].map((k) => `(${levels[k]}, ${levels[k + 1]})`);
  const names = kind === "pairs" ? `members=(${first}, ${second}), levels=${rows}` : `exposure=${first}, outcome=${second}, rows=${rows}, columns=${columns}`;
  const made = cells.map((x) => `epi.${{ table: "Table", pairs: "Pairs", rates: "Rates" }[kind]}(${x.join(", ")}, **labels)`);
  const entries = made.map((x, k) => `    ${JSON.stringify(strata[k])}: ${x},\n`).join("");
  const data = made.length > 1 ? `epi.Strata({\n${entries}})` : made[0];
  const report = `epi.summarize(data, design="${design}", level=${Number((level / 100).toPrecision(12))})`;
  return `import epitools as epi\n\nlabels = dict(${names})\ndata = ${data}\nprint(${report})\n`;
}

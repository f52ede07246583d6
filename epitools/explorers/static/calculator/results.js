// The calculator's report. Its arithmetic is a program that Python writes from the library's formulas.

function fixed(x, decimals) {
  if (!Number.isFinite(x)) return x > 0 ? "∞" : x < 0 ? "−∞" : "undefined";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const text = decimals > 8 || Math.abs(x) >= 1e9 ? x.toPrecision(3) : x.toLocaleString("en", digits);
  return text.replace(/^-(?=[0.]*$)/, "").replace(/^-/, "−");
}

// An estimate and its limits at one precision, with no limit rounded onto the line.
function alike(style, value, lower, upper) {
  const limits = [lower, upper].filter(Number.isFinite);
  const [first = 1] = [value, ...limits].map(Math.abs).filter((x) => x > 0 && x < Infinity);
  const size = limits.length === 2 ? Math.max(first, Math.min(-lower, upper)) : first;
  let decimals = style === "people" ? 1 : Math.max(2, 2 - Math.floor(Math.log10(size)));
  const marks = [0, ...(style === "ratio" ? [1] : []), ...limits];
  const merged = (x) => marks.some((y) => Math.abs(x - y) > 1e-9 && x.toFixed(decimals) === y.toFixed(decimals));
  while (decimals < 9 && limits.some(merged)) decimals++;
  const [shown, low, high] = [value, lower, upper].map((x) => fixed(x, decimals));
  if (Number.isNaN(lower)) return [shown, ""];
  return [Number.isNaN(value) ? "" : shown, style === "share" && lower < 0 ? `up to ${high}` : `${low} to ${high}`];
}

function pValue(p, line) {
  if (p < 0.001) return "< 0.001";
  let decimals = 3;
  while (decimals < 8 && p.toFixed(decimals) < line !== p < line) decimals++;
  return fixed(p, decimals);
}

// The program's rows under their headings.
function sectionsOf(lines, level) {
  const sections = new Map();
  const rows = lines.flatMap((x) => (x && typeof x[0] !== "string" ? x : [x])).filter(Boolean);
  for (const [title, label, scope, key, link, style, scale, value, lower, upper, method] of rows) {
    const test = style === "test";
    const texts = test
      ? [lower ? `${fixed(value, 2)} (${lower})` : "", pValue(upper, (100 - level) / 100)]
      : alike(style, ...[value, lower, upper].map((x) => x * scale));
    const head = test ? ["χ² (df)", "p"] : ["Estimate", `${level}% CI`];
    if (!sections.has(title)) sections.set(title, { title, head, rows: [] });
    const numbers = [value, lower, upper].map(String);
    sections.get(title).rows.push({ label, link, texts, method: texts[1] ? method : "", p: test ? upper : undefined, about: [scope, key, scale, ...numbers] });
  }
  return [...sections.values()];
}

// With the book's address, each label links to the section that explains it.
function tableOf({ title, head, rows }, book) {
  const line = ({ label, link, texts, method, about }) => {
    const name = book === undefined ? label : element("a", { href: `${book}chapters/${link}` }, label);
    const heading = element("th", { scope: "row" }, name, " ", element("small", {}, method));
    const row = element("tr", {}, heading, ...texts.map((text) => element("td", {}, text)));
    row.dataset.figure = JSON.stringify(about);
    return row;
  };
  const top = element("tr", {}, ...[title, ...head].map((text) => element("th", { scope: "col" }, text)));
  return element("table", { className: "explorer-grid" }, element("thead", {}, top), element("tbody", {}, ...rows.map(line)));
}

function cautionOf([key, text]) {
  const paragraph = element("p", {}, text);
  paragraph.dataset.caution = key;
  return paragraph;
}

// Why there can be no report yet, if there cannot.
function problemWith(data) {
  const { kind, level, labels, strata } = data;
  if (level === null) return "The level needs a number from 50 to 99.9.";
  for (const [j, cells] of data.cells.entries()) {
    const k = cells.indexOf(null);
    if (k >= 0) return `“${cellName(data, j, k)}” needs a ${isTime(kind, k) ? "" : "whole "}number from 0 to 10¹².`;
    const timeless = [1, 3].find((k) => isTime(kind, k) && !cells[k] && cells[k - 1]);
    if (timeless) return `“${cellName(data, j, timeless)}” is 0, but a case needs time at risk.`;
  }
  const groups = [labels.slice(2, 4), labels.slice(4), strata];
  if (groups.some((names) => new Set(names).size < names.length)) return "Two rows, columns or strata have the same label.";
}

function reportOn(data, outputs, { designs, limits }) {
  const hasStrata = data.cells.length > 1;
  const cells = Array.from({ length: limits.strata }, (_, j) => data.cells[j] ?? [0, 0, 0, 0]);
  const inputs = { ...data, cells, count: data.cells.length, design: designs.indexOf(data.design) };
  const [lines, [kind, text], notes, main] = outputs((name) => inputs[name])[data.kind + (hasStrata ? "Strata" : "")]();
  const ratio = { rates: "rate", pairs: "matched odds" }[data.kind] ?? { cohort: "risk", "cross-sectional": "prevalence" }[data.design] ?? "odds";
  const [value, interval] = alike("ratio", ...main);
  const opening = `The ${hasStrata ? "adjusted " : ""}${ratio} ratio is ${value} (${data.level}% CI ${interval}). `;
  const said = kind === "varies" || kind === "undefined" ? text : opening + text;
  return { kind, said, sections: sectionsOf(lines, data.level), notes: notes.filter(Boolean) };
}

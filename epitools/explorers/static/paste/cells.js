// Pasted text as a grid of cells, and what each cell holds.
//
// A paste goes through the files of this folder in this order: cells (text to a grid), layout and
// axes (each count with its labels), totals, reading (which labels are the exposure, the outcome and
// the strata) and placing (into the calculator). Each acts only on evidence, and otherwise refuses.

// Why a paste was not taken. Each choice is a button's text, and what pressing it settles.
class Refusal extends Error {
  constructor(reason, ...choices) {
    super(reason);
    this.choices = choices;
  }
}

const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 39)}…` : text}”`;
const listed = (texts) => new Intl.ListFormat("en-GB").format(texts.length > 6 ? [...texts.slice(0, 5), "others"] : texts);
const unique = (items) => [...new Set(items)];
const sum = (numbers) => numbers.reduce((x, y) => x + y, 0);

// "43 (80%)" is a count with its percentage. "80%" and "(80)" are percentages alone.
const withoutPercent = (cell) => cell.replace(/(?<=\d) ?[([] ?[\d.,·]+ ?%? ?[)\]]$/, "");
const isPercent = (cell) => /^\(?[\d.,·]+ ?%\)?$|^\([\d.,·]+\)$/.test(cell);
const isNumber = (cell) => DECIMAL_MARKS.some((mark) => !Number.isNaN(numberWith(mark, withoutPercent(cell))));
const isFigure = (cell) => isNumber(cell) || isPercent(cell);
const isWord = (cell) => cell !== "" && !isFigure(cell);

// A spreadsheet puts quotation marks round a cell that holds the separator or a line break.
function splitAt(separator, text) {
  const field = new RegExp(` *"((?:[^"]|"")*)" *(${separator}|\n|$)|([^${separator}\n]*)(${separator}|\n|$)`, "gy");
  const lines = [[]];
  for (const [, inQuotes, afterQuotes, plain, afterPlain] of text.matchAll(field)) {
    lines.at(-1).push(inQuotes?.replaceAll('""', '"') ?? plain);
    const end = afterQuotes ?? afterPlain;
    if (end === "") break;
    if (end === "\n") lines.push([]);
  }
  return lines;
}

// Text that was lined up with spaces, as R prints it. Words at the left of the counts are one label.
function splitAtSpaces(lines) {
  const pieces = lines.map((line) => line.trim().split(/(?<!\b(?:not|non|grand)) +(?![ (%])/i));
  const figuresIn = (parts) => parts.slice(parts.findLastIndex(isWord) + 1);
  const width = Math.max(0, ...pieces.filter((parts) => parts.some(isWord)).map((parts) => figuresIn(parts).length));
  return pieces.map((parts, k) => {
    const figures = figuresIn(parts);
    if (figures.length) return [parts.slice(0, -figures.length).join(" "), ...figures].filter(Boolean);
    const isIndented = lines[k].startsWith("  ");
    if (parts.length === 1) return isIndented ? ["", ...parts] : parts;
    const apart = lines[k].trim().split(/ {2,}/);
    return [apart, parts].find((x) => x.length === width + (isIndented ? 0 : 1)) ?? (apart.length === width ? apart : parts);
  });
}

function split(text) {
  if (text.includes("\t")) return splitAt("\t", text);
  if (text.includes(";")) return splitAt(";", text);
  const lines = text.split("\n").filter((line) => !/^[\s|:]*(?:[-+=]{3}[-+=\s|:]*)?$/.test(line));
  if (lines.every((line) => /^\s*\|.*\|\s*$/.test(line))) return lines.map((line) => line.split("|").slice(1, -1));
  // A comma that can only be between cells, and not between thousands or before decimals.
  const commas = lines.every((line) => line.includes(",")) && lines.some((line) => /,(?!\d{3}\b)|[^\d],|\d{4},/.test(line));
  if (commas && !lines.some((line) => /\d +\d/.test(line))) return splitAt(",", text);
  return splitAtSpaces(lines.map((line) => line.replaceAll("|", "  ")));
}

// Lines of equal length, with no empty line or column.
function gridOf(text) {
  const tidy = (cell) => plainText(cell).replace(/^'(?=.)/, "");
  let lines = split(text.replace(/\r\n?/g, "\n")).map((line) => line.map(tidy)).filter((line) => line.some(Boolean));
  if (lines.length > 200) throw new Refusal(`it has ${lines.length.toLocaleString("en")} rows. If each is a person, count them first, with a pivot table`);
  const width = Math.max(0, ...lines.map((line) => line.length));
  // Headings that lack their empty corner stand over the last columns.
  const lacksCorner = (line, k) => line.length === width - 1 && line.length > 1 && (k === 0 || !line.some(isFigure));
  lines = lines.map((line, k) => (lacksCorner(line, k) ? ["", ...line] : line));
  const filled = Array.from({ length: width }, (_, k) => k).filter((k) => lines.some((line) => line[k]));
  return lines.map((line) => filled.map((k) => line[k] ?? ""));
}

// Pasted text as a grid of cells, and what each cell holds.
//
// A paste goes through the files of this folder in this order: cells (text to a grid), layout (where
// the headings are), counts and axes (each count with its labels), totals, roles (which labels are the
// exposure, the outcome and the strata) and placing (into the calculator). reading.js runs the steps.
// Each acts only on evidence, and otherwise refuses.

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

// SPSS and pandas write the codes 0 and 1 as ".00" and "1.0".
const asCode = (cell) => cell.replace(/^([012]?)[.,]00?$/, (_, digit) => digit || "0");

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

function split(text, given) {
  if (text.includes("\t")) return splitAt("\t", text);
  if (text.includes(";")) return splitAt(";", text);
  const lines = text.split("\n").filter((line) => !/^[\s|:]*(?:[-+=]{3}[-+=\s|:]*)?$/.test(line));
  if (lines.every((line) => /^\s*\|.*\|\s*$/.test(line))) return lines.map((line) => line.split("|").slice(1, -1));
  // A comma that can only be between cells, and not between thousands or before decimals.
  const commas = lines.every((line) => line.includes(",")) && lines.some((line) => /,(?!\d{3}\b)|[^\d],|\d{4},/.test(line));
  if (!commas && lines.length > 1 && lines.every((line) => /^ *\d{1,3},\d{3} *$/.test(line))) {
    if (given.commas === undefined) {
      throw new Refusal(`${quoted(lines[0].trim())} may be one count or two`, ["One count", { commas: false }], ["Two counts", { commas: true }]);
    }
    if (given.commas) return splitAt(",", text);
  }
  if (commas && !lines.some((line) => /\d +\d/.test(line))) return splitAt(",", text);
  return splitAtSpaces(lines.map((line) => line.replaceAll("|", "  ")));
}

// "80% (43)" becomes "43 (80%)". Without the sign, the line's own arithmetic must show which is which.
function countsFirst(line) {
  const parts = line.map((cell) => cell.match(/^([\d.,]+) ?(%?) ?\(([\d,]+)\)$/));
  const pairs = parts.filter(Boolean).map(([, outside, , inside]) => [outside, inside].map(readNumber));
  const whole = sum(pairs.map(([, inside]) => inside));
  const areShares = pairs.length > 1 && whole !== 100 && pairs.every(([outside, inside]) => Math.abs(outside - (100 * inside) / whole) <= 0.5);
  return line.map((cell, k) => (parts[k] && (parts[k][2] || areShares) ? `${parts[k][3]} (${parts[k][1]}%)` : cell));
}

// A column of such cells as "43/54" becomes two, with a line of headings above the first of them.
function withFractionsApart(grid, headings) {
  const halves = (cell) => withoutPercent(cell).split(/ ?\/ ?/);
  const isFraction = (cell) => halves(cell).length === 2 && halves(cell).every(isNumber);
  const isSplit = grid[0].map((_, k) => k > 0 && grid.some((line) => isFraction(line[k])) && !grid.some((line) => isNumber(line[k])));
  const first = grid.findIndex((line) => line.some((cell, k) => isSplit[k] && isFraction(cell)));
  if (first < 0) return grid;
  const lines = grid.map((line) => line.flatMap((cell, k) => (!isSplit[k] ? [cell] : isFraction(cell) ? halves(cell) : [cell, ""])));
  return lines.toSpliced(first, 0, isSplit.flatMap((is) => (is ? headings : [""])));
}

// Tables that stand side by side, each with the same labels at its left, go one below another.
function stacked(grid) {
  const labelsIn = (k) => grid.filter((line) => line.some(isNumber)).map((line) => line[k]).slice(-2).sort();
  const width = grid[0].findIndex((_, k) => k > 2 && labelsIn(0).every(isWord) && String(labelsIn(k)) === String(labelsIn(0)));
  if (width < 0 || grid[0].length % width) return grid;
  const tables = Array.from({ length: grid[0].length / width }, (_, j) => grid.map((line) => line.slice(j * width, (j + 1) * width)));
  return tables.flat().filter((line) => line.some(Boolean));
}

// Lines of equal length, with no empty line or column.
function gridOf(pasted, { kind, given }) {
  const tidy = (cell) => plainText(cell).replace(/^'(?=.)|(?<=^[\d,. ]*\d)[*†‡§]+$/g, "");
  const whole = pasted.replace(/\r\n?/g, "\n");
  // The calculator's own "Copy table" has the design, then the counts, and then the results.
  const text = /^Design\t.*\tEstimate\t/s.test(whole) ? whole.split(/\n\t*\n/)[1] ?? whole : whole;
  let lines = split(text, given).map((line) => line.map(tidy)).filter((line) => line.some(Boolean));
  if (lines.length > 200) throw new Refusal(`it has ${lines.length.toLocaleString("en")} rows. If each is a person, count them first, with a pivot table`);
  const width = Math.max(0, ...lines.map((line) => line.length));
  // Headings that lack their empty corner stand over the last columns.
  const lacksCorner = (line, k) => line.length === width - 1 && line.length > 1 && (k === 0 || !line.some(isFigure));
  lines = lines.map((line, k) => (lacksCorner(line, k) ? ["", ...line] : line));
  const filled = Array.from({ length: width }, (_, k) => k).filter((k) => lines.some((line) => line[k]));
  if (!lines.length) throw new Refusal("it is empty");
  const grid = lines.map((line) => countsFirst(filled.map((k) => line[k] ?? "")));
  return withFractionsApart(stacked(grid), ["Cases", kind === "rates" ? "Person-time" : "Total"]);
}

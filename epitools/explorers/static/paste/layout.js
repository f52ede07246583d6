// Where a grid's headings, labels and counts are.

// Just 0 and 1, or just 1 and 2.
const areCodes = (cells) => ["0,1", "1,2"].includes(String(unique(cells.filter(isNumber).map(asCode)).sort()));

// A line of numbers heads the columns if its corner is empty, or if they are codes above a table.
function isCodedHeading(line, below, rules) {
  if (below.length < 2) return false;
  if (line[0] === "") return below[0][0] !== "" && line.filter(isNumber).length > 1;
  const corner = line.findIndex(isNumber) - 1;
  if (corner < 0 || !areCodes(line)) return false;
  const labels = unique(below.filter((other) => other.some(isFigure)).map((other) => other[corner]));
  if (labels.includes(line[corner])) return false;
  const wordOverCounts = line.some((cell, k) => k > corner && isWord(cell) && below.every((other) => !isWord(other[k])));
  return wordOverCounts || areCodes(labels) || rules.areOpposites(...labels);
}

// Runs of counted lines, each with the lines that head it. `notes` are the lines after the last.
function sectionsIn(grid, rules) {
  const sections = [{ heads: [], lines: [] }];
  const full = () => sections[0].heads.findLast((line) => line.slice(1).filter((cell) => cell && !rules.isTotal(cell, [])).length > 1);
  for (const [k, line] of grid.entries()) {
    const [figures, next] = [line.filter(isFigure).length, grid[k + 1]];
    if (!figures && line.every((cell) => !cell || rules.isNoAnswer(cell))) continue;
    // These hold numbers and yet are headings: a pivot table's filter, and strata named by their year.
    const isFilter = figures === 1 && next && !next.some(isFigure);
    const isName = figures === 1 && isNumber(line[0]) && next && (isWord(next[0]) || !next.some(isFigure));
    const isOverHeadings = line[0] === "" && next?.[0] === "" && !next.some(isFigure);
    const heads = sections[0].lines.length
      ? String(line.slice(1)) === String(full()?.slice(1))
      : isFilter || isOverHeadings || ((line[0] === "" || figures > 3 || !full()) && isCodedHeading(line, grid.slice(k + 1), rules));
    if (figures && !heads && !isName) sections.at(-1).lines.push(line);
    else if (sections.at(-1).lines.length) sections.push({ heads: [line], lines: [] });
    else sections.at(-1).heads.push(line);
  }
  const notes = sections.at(-1).lines.length ? [] : sections.pop().heads;
  if (!sections.length) {
    const hasDigits = grid.flat().some((cell) => /\p{Nd}/u.test(cell));
    throw new Refusal(hasDigits ? "none of its cells is a count by itself, such as 43" : "it holds no counts. If each row is a person, count them first, with a pivot table");
  }
  return { sections, notes };
}

// How many columns at the left may be labels: those that must be, and then each that looks like codes.
function labelWidths([{ heads, lines: first }, ...rest], rules) {
  const lines = [...first, ...rest.flatMap((section) => section.lines)];
  const columns = lines[0].map((_, k) => lines.map((line) => line[k]));
  const headings = heads.findLast((line) => line.filter(Boolean).length > 1);
  const heading = (k) => headings?.[k] ?? "";
  const isCounts = (k) => columns[k].some(isNumber) && !rules.isDerived(heading(k));
  const mustBe = (k) => {
    if (k === 0) return columns[0].some(isWord) || (headings && !heads.some((line) => line[0]));
    const isBare = headings && !heads.some((line) => line[k]) && headings.slice(0, k).every((cell) => !cell);
    return isBare || (!columns[k].some(isFigure) && columns[k].some(isWord) && !rules.isDerived(heading(k)));
  };
  const last = Math.max(columns.findLastIndex((_, k) => isCounts(k)), Math.min(1, columns.length - 1));
  const widths = [1 + columns.findLastIndex((_, k) => k < last && mustBe(k))];

  const areSides = (k) => rules.areOpposites(heading(k), heading(k + 1));
  for (let k = widths[0]; k < last; k++) {
    const numbers = unique(columns[k].filter(isNumber)).map(Number);
    const isRun = numbers.length > 1 && numbers.every((x, at) => x === numbers[0] + at) && (numbers[0] <= 1 || numbers[0] > 1900);
    const isNamed = heading(k) && (rules.says("divider", heading(k)) || (k === 0 && areSides(1)) || heading(k + 1) === "a");
    // "Control exposed" and "Control unexposed" are a pair too.
    const isPairNext = areSides(k + 1) || (heading(k + 2) !== "" && heading(k + 1).split(" ")[0] === heading(k + 2).split(" ")[0]);
    const isOwnSide = areSides(k) && (!isPairNext || heading(k) === heading(k + 2)) && !rules.says("frequency", heading(k + 1));
    if (isOwnSide || /^[a-d]$/.test(heading(k)) || !(areCodes(columns[k]) || isRun || isNamed)) break;
    widths.push(k + 1);
  }
  return widths;
}

// The name of each section: the nearest text above it that is not the same for them all.
function sectionNames(sections, left) {
  const textOf = (line = []) => (line.filter(Boolean).length > 1 ? line.slice(0, left) : line).filter(Boolean).join(" ");
  for (let up = 1; up <= sections[1].heads.length; up++) {
    const names = sections.map(({ heads }) => textOf(heads.at(-up)).replace(/^[, ]+/, ""));
    if (names.every(Boolean) && unique(names).length === names.length) return names;
  }
}

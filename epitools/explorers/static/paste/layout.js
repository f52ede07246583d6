// Where a grid's headings, labels and counts are.

// Just 0 and 1, or just 1 and 2.
const areCodes = (cells) => ["0,1", "1,2"].includes(String(unique(cells.filter(isNumber)).sort()));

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
    const isFilter = figures === 1 && next && !next.some(isFigure);
    const heads = sections[0].lines.length
      ? String(line.slice(1)) === String(full()?.slice(1))
      : isFilter || ((line[0] === "" || figures > 3 || !full()) && isCodedHeading(line, grid.slice(k + 1), rules));
    if (figures && !heads) sections.at(-1).lines.push(line);
    else if (sections.at(-1).lines.length) sections.push({ heads: [line], lines: [] });
    else sections.at(-1).heads.push(line);
  }
  const notes = sections.at(-1).lines.length ? [] : sections.pop().heads;
  if (!sections.length) throw new Refusal("it holds no counts. If each row is a person, count them first, with a pivot table");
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
    return isBare || (!isCounts(k) && columns[k].some(isWord) && !rules.isDerived(heading(k)));
  };
  const last = columns.findLastIndex((_, k) => isCounts(k));
  const widths = [1 + columns.findLastIndex((_, k) => k < last && mustBe(k))];

  const areSides = (k) => rules.areOpposites(heading(k), heading(k + 1));
  for (let k = widths[0]; k < last; k++) {
    const numbers = unique(columns[k].filter(isNumber)).map(Number);
    const isRun = numbers.length > 1 && numbers.every((x, at) => x === numbers[0] + at) && (numbers[0] <= 1 || numbers[0] > 1900);
    const isNamed = heading(k) && (rules.says("stratum", heading(k)) || (k === 0 && areSides(1)) || heading(k + 1) === "a");
    const isOwnSide = areSides(k) && !areSides(k + 1);
    if (isOwnSide || !(areCodes(columns[k]) || isRun || isNamed)) break;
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

// Every count with its `path`: a label from each of the `factors`, those of the rows first.
function labelledCounts({ sections, notes }, left, setting) {
  const { rules, mark, aside } = setting;
  if (notes.length) aside.add("the text below the counts");
  const overCounts = (heads) => heads.map((line) => line.slice(left)).filter((line) => line.some(Boolean));
  const top = overCounts(sections[0].heads);
  const names = sections.length > 1 ? sectionNames(sections, left) : undefined;

  // Later sections may repeat the headings, and not always in the same order.
  const inOrder = ({ heads, lines }) => {
    const own = overCounts(heads).findLast((line) => line.filter(Boolean).length > 1)?.map(rules.key);
    const wanted = top.at(-1)?.map(rules.key);
    if (!own || heads === sections[0].heads || String(own) === String(wanted)) return lines.map((line) => line.slice(left));
    const order = wanted?.map((heading) => own.indexOf(heading));
    if (!order || order.includes(-1) || unique(order).length < order.length) throw new Refusal("its tables have different headings");
    return lines.map((line) => order.map((k) => line[left + k]));
  };
  const labelsOf = (line, j) => [...(sections.length > 1 ? [names?.[j] ?? `Stratum ${j + 1}`] : []), ...line.slice(0, left)];
  let rows = sections.flatMap((section, j) => inOrder(section).map((cells, k) => ({ labels: labelsOf(section.lines[k], j), cells })));
  let columns = rows[0].cells.map((_, k) => ({ labels: top.map((line) => line[k]), k }));

  const value = (cell) => numberWith(mark, withoutPercent(cell));
  const isShares = ({ labels, cells }) => {
    const numbers = cells.filter(isNumber).map(value);
    return left > 0 && !labels.at(-1) && (numbers.some((x) => x % 1) || [100, 200].includes(sum(numbers))) && rows.length > 3 && setting.kind !== "rates";
  };
  const isDerived = (labels, cells) =>
    (cells.some(isPercent) && !cells.some(isNumber)) || (labels.some(rules.isDerived) && cells.every((cell) => withoutPercent(cell) === cell));
  const keep = (items, isAside) => items.filter((item) => !(isAside(item) && aside.add(DERIVED)));
  const innerRows = rows.map((row) => row.labels.slice(sections.length > 1 ? 1 : 0));
  const isOwn = top.map((line) => line.filter(Boolean).length > 1);
  rows = keep(filledIn(rows), (row) => isDerived(innerRows[row.at], row.cells) || isShares(row));
  columns = keep(filledIn(columns), ({ labels, k }) => isDerived(labels.filter((_, at) => isOwn[at]), rows.map((row) => row.cells[k])));
  if (!rows.length || !columns.length) throw new Refusal("it holds percentages or rates, and the calculator needs the counts");
  const hasFigures = ({ k }) => rows.some((row) => isFigure(row.cells[k]));
  if (columns.filter(hasFigures).length > 1) {
    for (const { labels } of columns.filter((column) => !hasFigures(column))) aside.add(`the column ${quoted(labels.at(-1) || "with no counts")}`);
    columns = columns.filter(hasFigures);
  }

  for (const row of rows) {
    row.values = columns.map(({ k }) => {
      const cell = row.cells[k];
      if (/^[-–—.]?$/.test(cell)) return null;
      if (!(value(cell) >= 0)) throw new Refusal(`${quoted(cell)} is not a count`);
      if (withoutPercent(cell) !== cell) aside.add(DERIVED);
      return value(cell);
    });
  }
  for (const [at, column] of columns.entries()) {
    Object.assign(column, { at, values: rows.map((row) => row.values[at]), cells: rows.map((row) => row.cells[column.k]) });
  }

  const corner = (k) => sections[0].heads.findLast((line) => line[k])?.[k] ?? "";
  const corners = Array.from({ length: left }, (_, k) => (corner(k) === names?.[0] ? "" : corner(k)));
  const across = columnAxis(columns, rows, setting);
  for (const row of rows) row.values = across.lines.map(({ at }) => row.values[at]);
  const down = rowAxis(rows, [...(sections.length > 1 ? [""] : []), ...corners], across, setting);
  const counts = down.lines.flatMap((row) => across.lines.map((column, k) => ({ path: [...row.labels, ...column.labels], value: row.values[k] })));
  return { factors: [...down.factors.map((x) => ({ ...x, inRows: true })), ...across.factors], counts };
}

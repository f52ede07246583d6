// A block's counts with their labels, less the rows and columns that hold other figures.

// The rows of all the sections. Later sections may repeat the headings, in any order.
function rowsOf(sections, names, left, top, rules) {
  const wanted = top.at(-1)?.map(rules.key);
  return sections.flatMap(({ heads, lines }, j) => {
    const own = heads.map((line) => line.slice(left)).findLast((line) => line.filter(Boolean).length > 1)?.map(rules.key);
    const order = j > 0 && own && String(own) !== String(wanted) ? wanted?.map((heading) => own.indexOf(heading)) ?? [-1] : undefined;
    if (order && (order.includes(-1) || unique(order).length < order.length)) throw new Refusal("its tables have different headings");
    const section = sections.length > 1 ? [names?.[j] ?? `Stratum ${j + 1}`] : [];
    return lines.map((line) => ({
      own: line.slice(0, left),
      labels: [...section, ...line.slice(0, left)],
      cells: order?.map((k) => line[left + k]) ?? line.slice(left),
    }));
  });
}

const valueOf = (cell, mark) => numberWith(mark, withoutPercent(cell));
const arePercents = (cells) => cells.some(isPercent) && !cells.some(isNumber);
const isFractional = (cell) => isNumber(cell) && readingsOf(cell).length === 1 && readNumber(cell) % 1 > 0;
const areBare = (cells) => cells.every((cell) => withoutPercent(cell) === cell);

// Those of some rows or columns that `isAside` passes over. The reader is told of the rest.
function sifted(lines, isAside, { aside }) {
  for (const { labels } of lines.filter(isAside)) aside.add(/^%?$/.test(labels.at(-1) ?? "") ? "percentages or ratios" : quoted(labels.at(-1)));
  return lines.filter((line) => !isAside(line));
}

function isDerivedRow({ own, cells }, many, { rules, mark, kind }) {
  const numbers = cells.filter(isNumber).map((cell) => valueOf(cell, mark));
  const areCounts = numbers.length === cells.length && numbers.every((x) => x % 1 === 0);
  if (arePercents(cells) || own.some((label) => rules.isDerived(label, areCounts) && (areBare(cells) || /\b(?:mean|median)\b/i.test(label)))) return true;
  if (kind !== "rates" && cells.includes("") && isFractional(cells.find(Boolean) ?? "")) return true;
  // Stata and SAS print percentages under each row, with no label.
  return many && kind !== "rates" && own.at(-1) === "" && (numbers.some((x) => x % 1) || [100, 200].includes(sum(numbers)));
}

// A risk that is one count over the next shows that the next is a total. But odds are that too.
function markDenominators(kept, dropped, { rules, given }) {
  for (const column of dropped) {
    const cells = column.cells.map((cell) => cell.replace(/[()% ]/g, ""));
    const share = { cells, values: cells.map(readNumber) };
    const pair = kept.filter(({ k }) => k < column.k).slice(-2);
    const [heading, ...headings] = [column, ...pair].map(({ labels }) => labels.at(-1) ?? "");
    if (pair.length < 2 || rules.says("odds", heading) || rules.areOpposites(...headings) || headings.some((x) => rules.isTotal(x, []))) continue;
    const both = pair[0].values.map((x, row) => x + pair[1].values[row]);
    if (pair.some((part) => isQuotient(share, part, both))) continue;
    for (const [part, whole] of [pair, pair.toReversed()]) {
      if (!part.values.every((x, row) => x <= whole.values[row]) || !isQuotient(share, part, whole.values)) continue;
      const mayBeOdds = !heading && isQuotient(share, part, whole.values, [1]);
      if (mayBeOdds && given.risks === undefined) {
        const what = `${column.cells[0]} is ${part.values[0]} over ${whole.values[0]}, which could be odds or a risk`;
        throw new Refusal(what, [`${whole.values[0]} are the non-cases`, { risks: false }], [`${whole.values[0]} is the total`, { risks: true }]);
      }
      whole.isEveryone = !mayBeOdds || given.risks;
    }
  }
}

// Beside time at risk, the cases are all that rates need.
function headcounts(columns, rules) {
  const heading = ({ labels }) => labels.at(-1) ?? "";
  const others = columns.filter((column) => !rules.isPersonTime(heading(column)));
  const cases = others.filter((column) => rules.says("maybeOutcome", heading(column)) && !rules.says("absence", heading(column)));
  if (others.length === columns.length || columns.length < 3) return [];
  return others.filter((column) => (cases.length === 1 && others.length === columns.length - 1 ? column !== cases[0] : rules.isPeople(heading(column))));
}

// Headings such as "Cases (n = 46)" give a lone row its other side, and two rows their limit.
function withStatedSizes(rows, columns, mark) {
  const sizes = columns.map(({ labels }) => numberWith(mark, labels.at(-1)?.match(/\(n ?= ?([\d,. ]+)\)/i)?.[1] ?? ""));
  if (sizes.some(Number.isNaN) || rows.length > 2) return rows;
  if (rows.length === 1) return [...rows, { labels: rows[0].labels.map(() => "Total"), values: sizes }];
  const k = sizes.findIndex((size, k) => sum(rows.map((row) => row.values[k])) > size);
  if (k >= 0) throw new Refusal(`its rows count more people than there are in ${quoted(columns[k].labels.at(-1))}. Paste one exposure at a time`);
  return rows;
}

// Every count with its `path`: a label from each of the `factors`, those of the rows first.
function labelledCounts({ sections, notes }, left, setting) {
  const { rules, mark, kind, aside } = setting;
  if (notes.length) aside.add("the text below the counts");
  const top = sections[0].heads.map((line) => line.slice(left)).filter((line) => line.some(Boolean));
  const names = sections.length > 1 ? sectionNames(sections, left) : undefined;
  const allRows = filledIn(rowsOf(sections, names, left, top, rules));
  let rows = sifted(allRows, (row) => isDerivedRow(row, allRows.length > 3, setting), setting);

  // A line with one heading is a title, and says nothing of any one column.
  const headingsOf = ({ labels }) => labels.filter((_, level) => top[level].filter(Boolean).length > 1);
  const allColumns = filledIn(allRows[0].cells.map((_, k) => ({ k, labels: top.map((line) => line[k]), cells: rows.map((row) => row.cells[k]) })));
  const isDerived = (column) => arePercents(column.cells) || (headingsOf(column).some((x) => rules.isDerived(x)) && areBare(column.cells));
  let columns = sifted(allColumns, isDerived, setting);
  const people = kind === "rates" ? headcounts(columns, rules) : [];
  const fractional = kind === "rates" ? [] : columns.filter(({ cells }) => cells.some(isFractional));
  columns = sifted(columns, (column) => people.includes(column) || (fractional.includes(column) && columns.length - fractional.length > 1), setting);
  if (!rows.length || !columns.length) throw new Refusal("it holds percentages, rates or means, and the calculator needs counts");
  const hasFigures = ({ cells }) => cells.some(isFigure);
  if (columns.filter(hasFigures).length > 1) columns = sifted(columns, (column) => !hasFigures(column) && (column.labels.at(-1) || column.cells.some(Boolean)), setting);

  for (const column of columns) {
    column.values = column.cells.map((cell) => {
      if (/^[-–—.]?$/.test(cell)) return null;
      if (!(valueOf(cell, mark) >= 0)) throw new Refusal(`${quoted(cell)} is not a count`);
      return valueOf(cell, mark);
    });
    if (!areBare(column.cells)) aside.add("the figures in brackets");
  }
  if (kind === "table") markDenominators(columns, allColumns.filter((column) => !columns.includes(column)), setting);

  const across = columnAxis(columns, rows, setting);
  rows = rows.map((row, k) => ({ ...row, values: across.lines.map(({ values }) => values[k]) }));
  rows = withStatedSizes(rows, across.lines.map(({ k }) => allColumns[k]), mark);
  const corner = (k) => sections[0].heads.findLast((line) => line[k])?.[k] ?? "";
  const corners = Array.from({ length: left }, (_, k) => (corner(k) === names?.[0] ? "" : corner(k)));
  const down = rowAxis(rows, [...(sections.length > 1 ? [""] : []), ...corners], across, setting);
  const counts = down.lines.flatMap((row) => across.lines.map((column, k) => ({ path: [...row.labels, ...column.labels], value: row.values[k] })));
  return { factors: [...down.factors.map((x) => ({ ...x, inRows: true })), ...across.factors], counts };
}

// The labels of a block's rows or columns, as factors: "sex" and "ate", say, with a label from each
// for every line. A line is a row or a column: its `labels`, outermost first, and its `values`.

const TOTAL = Symbol("total");
const UNNAMED = { title: "", named: false };
const CELLS = { ...UNNAMED, areCells: true };

const labelsAt = (lines, level) => unique(lines.map((line) => line.labels[level])).filter((label) => label && label !== TOTAL);
const relabelled = (lines, labelsOf) => lines.map((line, k) => ({ ...line, labels: labelsOf(line, k) }));
const isSumOf = (total, ...parts) =>
  total.values.some(Boolean) && total.values.every((x, k) => addsUp(x, parts.map((part) => part.values[k])));

// A merged cell, or one that a pivot table leaves empty, repeats the label before it.
function filledIn(lines) {
  let before = [];
  return lines.map((line) => {
    const first = line.labels.findIndex(Boolean);
    before = line.labels.map((label, level) => (level < first ? before[level] ?? "" : label));
    return { ...line, labels: before };
  });
}

// Labels with one spelling each, and with TOTAL for totals. A level that never varies is a title.
function factorsOf(given, titles, { rules, kind }) {
  let lines = given;
  const factors = [];
  let title = "";
  const kept = [];
  for (let level = 0; level < given[0].labels.length; level++) {
    const all = labelsAt(lines, level);
    const same = (x, y) => rules.key(x) === rules.key(y) && (x === y || rules.key(x) !== "n");
    const spelling = (label) => rules.trimmed(all.find((x) => same(x, label)));
    const isTotal = (label) => !(kind === "rates" && rules.isTime(label)) && rules.isTotal(label, all.filter((x) => !same(x, label)));
    // "Men Total", in any language: another label and one more word, with no label of its own inside it.
    const subtotalOf = (label) => all.find((x) => [label.replace(/ \S+$/, ""), label.replace(/^\S+ /, "")].some((y) => y !== label && same(x, y)));
    lines = relabelled(lines, ({ labels }) => {
      const label = labels[level];
      if (!label || label === TOTAL) return labels;
      if (labels[level + 1] === "" && subtotalOf(label)) return labels.with(level, spelling(subtotalOf(label)));
      return labels.with(level, isTotal(label) ? TOTAL : spelling(label));
    });
    const levels = labelsAt(lines, level);
    const hasOwnTotal = lines.some(({ labels }) => labels[level] === TOTAL && labels.slice(level).every(Boolean));
    if (levels.length > 1 || (levels.length === 1 && hasOwnTotal)) {
      factors.push({ title: titles[level] || title, named: true });
      kept.push(level);
      title = "";
    } else title = levels[0] ?? titles[level] ?? title;
  }
  return { factors, lines: relabelled(lines, ({ labels }) => kept.map((level) => labels[level] || TOTAL)) };
}

// Lists of words, each cut before one of two endings, if every start has both endings.
function cutAtEndings(lists) {
  const endings = unique(lists.flatMap((words) => words.map((_, k) => words.slice(k + 1).join(" ")))).filter(Boolean);
  for (const long of endings) {
    for (const short of endings.filter((x) => x !== long && x.length <= long.length)) {
      const pairs = lists.map((words) => {
        const end = [long, short].find((x) => words.join(" ").endsWith(` ${x}`));
        return end && [words.join(" ").slice(0, -end.length - 1), end];
      });
      if (pairs.every(Boolean) && 2 * unique(pairs.map(([start]) => start)).length === lists.length) return pairs;
    }
  }
}

// "Exposed cases", "Exposed total", "Unexposed cases"…: two factors in each label, if they cross fully.
function crossed(lines, setting) {
  const isTotal = ({ labels }) => setting.rules.isTotal(labels.at(-1) ?? "", []);
  const parts = lines.filter((line) => !isTotal(line));
  const lists = parts.map(({ labels }) => (labels.at(-1) ?? "").split(/[\s,:;/_&()]+/).filter(Boolean));
  if (parts.length < 4 || unique(lists.map(String)).length < parts.length) return undefined;
  const backwards = (text) => text.split(" ").reverse().join(" ");
  const pairs = cutAtEndings(lists) ?? cutAtEndings(lists.map((words) => words.toReversed()))?.map((pair) => pair.map(backwards).reverse());
  return pairs && factorsOf(relabelled(lines, (line) => pairs[parts.indexOf(line)] ?? [TOTAL, TOTAL]), [], setting);
}

// Lines that are the cells a, b, c and d, in that order, and then any totals of all four.
function asCells(lines, second = "1") {
  const paths = [["0", "0"], ["0", second], ["1", "0"], ["1", second]];
  return { factors: [CELLS, CELLS], lines: relabelled(lines, (_, k) => paths[k] ?? [TOTAL, TOTAL]) };
}

// The cells may be called by their letters or, for pairs, from "Both exposed" to "Neither".
function namedCells(lines, { kind, rules, aside }) {
  const letters = [..."abcd"].map((letter) => new RegExp(`^${letter}$|\\(${letter}\\)$`));
  const pairs = [/^both\b/i, /^(?:only (?:the )?case|case(?: exposed)? only)/i, /^(?:only (?:the )?control|control(?: exposed)? only)/i, /^neither\b/i];
  const name = ({ labels }) => labels.at(-1) ?? "";
  for (const signs of kind === "pairs" ? [letters, pairs] : [letters]) {
    const found = signs.map((sign) => lines.filter((line) => sign.test(name(line))));
    if (!found.every((some) => some.length === 1)) continue;
    const rest = lines.filter((line) => !found.flat().includes(line));
    const totals = rest.filter((line) => rules.isTotal(name(line), []));
    for (const line of rest.filter((x) => !totals.includes(x))) aside.add(quoted(name(line)));
    return asCells([...found.flat(), ...totals]);
  }
}

// One run of labels holds two factors if it repeats.
function nested({ factors: [factor], lines }, rules) {
  const labels = lines.map((line) => line.labels[0]);
  const parts = labels.filter((label) => label !== TOTAL);
  const isOnce = (label) => parts.indexOf(label) === parts.lastIndexOf(label);
  if (parts.every(isOnce)) return undefined;
  // A pivot table puts each stratum's name and totals above its rows.
  const headsTwo = (k) => k % 3 > 0 || isSumOf(lines[k], lines[k + 1], lines[k + 2]);
  const inThrees = parts.length % 3 === 0 && !labels.slice(0, parts.length).includes(TOTAL) && parts.every((_, k) => headsTwo(k));
  if (inThrees || (isOnce(parts[0]) && (isSumOf(lines[0], lines[1], lines[2]) || isSumOf(lines[0], lines[1])))) {
    const inner = parts.find((label) => !isOnce(label));
    const isOuter = (label, k) => (inThrees ? k % 3 === 0 : isOnce(label) && !(label.length > 1 && rules.family(label) && rules.family(label) === rules.family(inner)));
    let outer;
    const under = ({ labels: [label] }, k) => {
      if (label === TOTAL) return [TOTAL, TOTAL];
      if (isOuter(label, k)) outer = label;
      return [outer, isOuter(label, k) ? TOTAL : label];
    };
    return { factors: [{ title: "", named: true }, factor], lines: relabelled(lines, under) };
  }
  let [group, seen] = [1, []];
  const grouped = relabelled(lines, ({ labels: [label] }) => {
    if (seen.includes(label)) [group, seen] = [group + 1, []];
    seen.push(label);
    return [`${group}`, label];
  });
  return { factors: [UNNAMED, factor], lines: grouped };
}

// Whether a column is, as closely as it is printed, the quotient of two others at a usual scale.
function isQuotient(column, top, bottoms, scales = [1, 100, 1e3, 1e4, 1e5]) {
  const slack = (k) => 0.51 * 10 ** -(column.cells[k].match(/[.,·](\d+)$/)?.[1].length ?? 0);
  const fits = (scale) => column.values.every((x, k) => x === null || Math.abs((scale * top.values[k]) / bottoms[k] - x) <= slack(k));
  return unique(column.values.filter(Boolean)).length > 1 && scales.some(fits);
}

// Two columns of which all the others are the total or percentages, whatever their headings.
function byArithmetic(columns, { kind, aside }) {
  for (const [k, x] of columns.entries()) {
    for (const y of columns.slice(k + 1)) {
      const across = x.values.map((value, row) => value + y.values[row]);
      const downs = (part) => [1, 2].map((times) => part.values.map(() => sum(part.values) / times));
      const isShare = (column) => [x, y].some((part) => [across, ...downs(part)].some((whole) => isQuotient(column, part, whole)));
      const others = columns.filter((column) => column !== x && column !== y);
      const totals = others.filter((column) => isSumOf(column, x, y));
      const rest = others.filter((column) => !totals.includes(column));
      const areShares = rest.every(isShare);
      const areRates = kind === "rates" && rest.every((column) => isQuotient(column, x, y.values));
      const isOfSecond = !totals.length && rest.every((column) => isQuotient(column, x, y.values, [100]));
      if (!areShares && !areRates && !isOfSecond) continue;
      if (rest.length) aside.add("percentages or ratios");
      return [x, areShares || areRates ? y : { ...y, labels: [TOTAL] }, ...totals];
    }
  }
}

// Without headings, the rows' own labels must show that each row is a stratum.
function rowsAreStrata(rows, rules) {
  const labels = unique(rows.map((row) => row.labels.join(" ").trim())).filter((label) => label && !rules.isTotal(label, []));
  if (rows.length === 1 || labels.length > 2) return true;
  return labels.length === 2 && rules.present(labels) === undefined && rules.namesStrata(...labels) && !rules.says("exposure", ...labels);
}

function columnAxis(columns, rows, setting) {
  const { rules, given } = setting;
  const isEveryone = (column) => column.isEveryone || (given.everyone !== undefined && rules.trimmed(column.labels.at(-1) ?? "") === given.everyone);
  const headed = relabelled(columns, (column) => (isEveryone(column) && column.labels.length ? column.labels.with(-1, "Total") : column.labels));
  const axis = factorsOf(headed, [], setting);
  if (axis.factors.length > 1) return axis;
  const named = namedCells(columns, setting) ?? crossed(headed, setting);
  if (named || columns.length === 1) return named ?? axis;
  const [factor] = axis.factors;
  const lines = factor ? axis.lines : relabelled(columns, (_, k) => [`${k}`]);
  const parts = lines.filter((line) => line.labels[0] !== TOTAL);
  const one = (kept) => ({ factors: [factor ?? { ...UNNAMED, title: columns[0].labels.at(-1) ?? "" }], lines: kept });
  const isRepeated = unique(parts.map((line) => line.labels[0])).length < parts.length;
  if (parts.length <= 2 && !isRepeated) {
    // A heading may be merged over a count and its percentage.
    if (factor && columns.some((column) => !column.labels.at(-1))) return one(byArithmetic(lines, setting) ?? lines);
    return one(relabelled(lines, (line) => (line.isEveryone ? [TOTAL] : line.labels)));
  }

  const found = factor && nested(axis, rules);
  if (found) return found;
  const explained = byArithmetic(lines, setting);
  if (explained) return one(explained);
  const four = parts.length === 4 || (parts.length === 5 && isSumOf(parts[4], ...parts.slice(0, 4)));
  const mayHaveTotals = four && setting.kind === "table" && [0, 2].every((k) => parts[k].values.every((x, row) => x <= parts[k + 1].values[row]));
  const withTotals = mayHaveTotals ? [["Each row is a stratum: cases, total, cases, total", { cells: "totals" }]] : [];
  const isPlain = four && !factor && rowsAreStrata(rows, rules) && !isSumOf(parts[2], parts[0], parts[1]);
  if (isPlain || (four && given.cells)) {
    if (!given.cells && !parts[1].isEveryone && rows.length > 1) {
      setting.said.push("Each row was taken for the cells a, b, c and d.");
      setting.choices.push(...withTotals);
    }
    const second = given.cells === "totals" || (parts[1].isEveryone && parts[3].isEveryone) ? TOTAL : "1";
    return asCells([...parts, ...lines.filter((line) => !parts.includes(line))], second);
  }
  if (four && setting.kind !== "pairs") {
    const what = factor ? `, ${listed(parts.map((line) => quoted(line.labels[0])))}` : "";
    throw new Refusal(
      `it has four columns of counts${what}, and nothing shows that they are the cells a, b, c and d of a stratum`,
      ["Each row is a stratum: a, b, c, d", { cells: "counts" }],
      ...withTotals,
    );
  }
  return one(lines);
}

// Rows with no labels come in twos, or in threes with their totals, and may end with a grand total.
function unlabelledRows(rows) {
  const inThrees = (lines) => lines.filter((_, k) => k % 3 === 2).map((total, j) => isSumOf(total, lines[3 * j], lines[3 * j + 1]));
  const hasTotals = (lines) => lines.length % 3 === 0 && inThrees(lines).every(Boolean);
  const above = rows.slice(0, -1);
  const parts = hasTotals(above) ? above.filter((_, k) => k % 3 < 2) : above;
  const lines = rows.length > 3 && !hasTotals(rows) && isSumOf(rows.at(-1), ...parts) ? above : rows;
  const size = hasTotals(lines) ? 3 : 2;
  if (size === 2 && lines.length % 3 === 0 && inThrees(lines).some(Boolean) && sum(lines[0].values) > 9) {
    throw new Refusal("some of its rows are totals, and others in the same place do not add up");
  }
  if (lines.length % size) {
    throw new Refusal(`it has ${lines.length} rows of counts, and ${lines.length === 3 ? "the last is not the total of the others" : "each table needs two"}`);
  }
  const labelsOf = (_, k) => (k === lines.length ? [TOTAL, TOTAL] : [`${Math.floor(k / size)}`, k % size === 2 ? TOTAL : `${k % size}`]);
  return { factors: [UNNAMED, UNNAMED], lines: relabelled(rows, labelsOf) };
}

function rowAxis(rows, titles, across, setting) {
  const axis = factorsOf(rows, titles, setting);
  if (rows.length === 1) return { factors: [{ title: "", named: rows[0].labels.some(Boolean) }], lines: relabelled(rows, ({ labels }) => [labels.join(" ").trim()]) };
  if (axis.factors.length > 1) return axis;
  if (axis.factors.length === 1) {
    const named = across.factors.length < 2 ? namedCells(rows, setting) ?? crossed(rows, setting) : undefined;
    return named ?? nested(axis, setting.rules) ?? axis;
  }
  if (across.factors.length > 1) return { factors: [UNNAMED], lines: relabelled(rows, (_, k) => [`${k}`]) };
  return unlabelledRows(rows);
}

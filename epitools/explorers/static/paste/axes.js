// The labels of a block's rows or columns, as factors: "sex" and "ate", say, with a label from each
// for every line. A line is a row or a column: its `labels`, outermost first, and its `values`.

const TOTAL = Symbol("total");
const UNNAMED = { title: "", named: false };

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

// "Exposed cases", "Exposed others", "Unexposed cases"…: two labels in each, if they cross fully.
function crossed(labels) {
  const piecesOf = (label) => label.split(/[\s,:;/_&]+/);
  const endings = unique(labels.flatMap((label) => piecesOf(label).map((_, k, words) => words.slice(k + 1).join(" ")))).filter(Boolean);
  for (const long of endings) {
    for (const short of endings.filter((x) => x !== long && x.length <= long.length)) {
      const pairs = labels.map((label) => {
        const text = piecesOf(label).join(" ");
        const end = [long, short].find((x) => text.endsWith(` ${x}`));
        return end && [text.slice(0, -end.length - 1), end];
      });
      if (pairs.every(Boolean) && 2 * unique(pairs.map(([start]) => start)).length === labels.length) return pairs;
    }
  }
}

// One run of labels may hold two factors: by repeating, or by naming both in each label.
function nested({ factors: [factor], lines }, rules) {
  const labels = lines.map((line) => line.labels[0]);
  const parts = labels.filter((label) => label !== TOTAL);
  const isOnce = (label) => parts.indexOf(label) === parts.lastIndexOf(label);
  if (parts.every(isOnce)) {
    const pairs = parts.length > 3 && crossed(parts);
    if (!pairs) return undefined;
    const split = relabelled(lines, ({ labels: [label] }) => (label === TOTAL ? [TOTAL, TOTAL] : pairs[parts.indexOf(label)]));
    return factorsOf(split, [], { rules });
  }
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
function isQuotient(column, top, bottoms) {
  const slack = (k) => 0.51 * 10 ** -(column.cells[k].match(/[.,·](\d+)$/)?.[1].length ?? 0);
  const fits = (scale) => column.values.every((x, k) => x === null || Math.abs((scale * top.values[k]) / bottoms[k] - x) <= slack(k));
  return unique(column.values.filter(Boolean)).length > 1 && [1, 100, 1e3, 1e4, 1e5].some(fits);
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
      const ofSecond = !totals.length && rest.every((column) => isQuotient(column, x, y.values));
      if (!ofSecond && !rest.every(isShare)) continue;
      if (rest.length) aside.add("percentages or rates");
      return [x, ofSecond && rest.length && kind !== "rates" ? { ...y, labels: [TOTAL] } : y, ...totals];
    }
  }
}

// Without headings, the rows' own labels must show that each row is a stratum.
function rowsAreStrata(rows, rules) {
  const labels = unique(rows.map((row) => row.labels.join(" ").trim())).filter((label) => label && !rules.isTotal(label, []));
  if (rows.length === 1 || labels.length > 2) return true;
  return labels.length === 2 && rules.present(labels) === undefined && rules.namesStrata(...labels) && !rules.says("exposure", ...labels);
}

// Pairs may be listed by their four kinds, from "Both exposed" to "Neither".
function kindsOfPair(lines) {
  const signs = [/^both\b/i, /^(?:only (?:the )?case|case(?: exposed)? only)/i, /^(?:only (?:the )?control|control(?: exposed)? only)/i, /^neither\b/i];
  const found = signs.map((sign) => lines.find(({ labels }) => sign.test(labels.at(-1))));
  if (lines.length === 4 && found.every(Boolean)) return { factors: [UNNAMED, UNNAMED], lines: relabelled(found, (_, k) => [`${k >> 1}`, `${k % 2}`]) };
}

function columnAxis(columns, rows, setting) {
  const { rules, given } = setting;
  if (setting.kind === "pairs" && kindsOfPair(columns)) return kindsOfPair(columns);
  const isEveryone = (column) => column.isEveryone || (given.everyone !== undefined && rules.trimmed(column.labels.at(-1) ?? "") === given.everyone);
  const headed = relabelled(columns, (column) => (isEveryone(column) && column.labels.length ? column.labels.with(-1, "Total") : column.labels));
  const axis = factorsOf(headed, [], setting);
  if (axis.factors.length > 1) return axis;
  if (columns.length === 1) return axis;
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

  // A row of four counts, which are a, b, c and d, and perhaps their total.
  const asCells = (cells) => {
    const other = given.cells === "totals" || (cells[1].isEveryone && cells[3].isEveryone) ? TOTAL : "1";
    const paths = [["0", "0"], ["0", other], ["1", "0"], ["1", other]];
    const ordered = [...cells, ...lines.filter((line) => !cells.includes(line))];
    return { factors: [UNNAMED, UNNAMED], lines: relabelled(ordered, (_, k) => paths[k] ?? [TOTAL, TOTAL]) };
  };
  const lettered = [..."abcd"].map((letter) => parts.find((line) => rules.key(line.labels[0]).match(/^(\w)$|\((\w)\)$/)?.includes(letter)));
  if (parts.length === 4 && lettered.every(Boolean)) return asCells(lettered);
  const found = factor && nested(axis, rules);
  if (found) return found;
  const explained = byArithmetic(lines, setting);
  if (explained) return one(explained);
  const four = parts.length === 4 || (parts.length === 5 && isSumOf(parts[4], ...parts.slice(0, 4)));
  const mayHaveTotals = four && setting.kind === "table" && [0, 2].every((k) => parts[k].values.every((x, row) => x <= parts[k + 1].values[row]));
  const withTotals = mayHaveTotals ? [["Each row is a stratum: cases, total, cases, total", { cells: "totals" }]] : [];
  if (four && (given.cells || (!factor && rowsAreStrata(rows, rules)))) {
    if (!given.cells && !parts[1].isEveryone && rows.length > 1) {
      setting.said.push("Each row was taken for the cells a, b, c and d.");
      setting.choices.push(...withTotals);
    }
    return asCells(parts.slice(0, 4));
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
  if (setting.kind === "pairs" && kindsOfPair(rows)) return kindsOfPair(rows);
  const axis = factorsOf(rows, titles, setting);
  if (rows.length === 1) return { factors: [{ title: "", named: rows[0].labels.some(Boolean) }], lines: relabelled(rows, ({ labels }) => [labels.join(" ").trim()]) };
  if (axis.factors.length > 1) return axis;
  if (axis.factors.length === 1) return nested(axis, setting.rules) ?? axis;
  if (across.factors.length > 1) return { factors: [UNNAMED], lines: relabelled(rows, (_, k) => [`${k}`]) };
  return unlabelledRows(rows);
}

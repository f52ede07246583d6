// Puts what a paste says into the calculator's data, and says how it was read.

const REPLACE = ["Replace all the strata", { replace: true }];

// Whether pasted labels are in the order of those in use (true), the other order (false), or unlike them.
function agrees(pasted, used, rules) {
  const same = rules.inSameOrder(pasted, used);
  if (same !== undefined) return same;
  const sharesOne = pasted.some((x) => used.map(rules.key).includes(rules.key(x)));
  const sides = [pasted, used].map(rules.present);
  const isGeneral = [...pasted, ...used].some((x) => ["yes", "exposed", "case"].includes(rules.family(x)));
  if (!sides.includes(undefined) && (isGeneral || sharesOne)) return sides[0] === sides[1];
}

// The tables of a further stratum, turned to fit the labels of the others.
function matched(reading, data, { rules, kind, given, neutral }) {
  let { tables, rows, columns, turned } = reading;
  const used = [data.labels.slice(2, 4), data.labels.slice(4)];
  const isSame = (side, names) => side.names && rules.inSameOrder(side.names, names) !== undefined;
  const isCalled = (side, k) => side.title !== "" && rules.key(side.title) === rules.key(data.labels[k]);
  const byLevels = !isSame(rows, used[0]) && !isSame(columns, used[1]) && (isSame(rows, used[1]) || isSame(columns, used[0]));
  if (kind === "table" && (byLevels || isCalled(rows, 1) || isCalled(columns, 0))) {
    [tables, rows, columns, turned] = [rearranged(tables, ORDERS.turn), columns, rows, !turned];
  }
  const differs = (side, k) => side.title && data.labels[k] !== neutral[k] && !isCalled(side, k);
  if (differs(rows, 0) && differs(columns, 1) && !given.same) {
    const what = `it is about ${listed([rows.title, columns.title].map(quoted))}, and the other strata about ${listed(data.labels.slice(0, 2).map(quoted))}`;
    throw new Refusal(what, ["They are the same", { same: true }], REPLACE);
  }
  // The corner of a further table may name its stratum.
  const strata = reading.strata ?? (tables.length === 1 && !isCalled(rows, 0) && rules.says("stratum", rows.title) ? [rows.title] : undefined);
  const said = [];
  const [top, left] = [rows, columns].map((side, k) => {
    if (!side.names || (kind === "rates" && k === 1)) return side;
    const same = agrees(side.names, used[k], rules) ?? given[`order${k}`];
    if (same === undefined) {
      const choices = used[k].map((name, at) => [`${quoted(side.names[0])} is ${quoted(name)}`, { [`order${k}`]: at === 0 }]);
      const what = `its ${k ? "columns" : "rows"} are ${listed(side.names.map(quoted))}, and those of the other strata are ${listed(used[k].map(quoted))}`;
      throw new Refusal(what, ...choices, REPLACE);
    }
    if (!same) tables = rearranged(tables, k ? ORDERS.columns : ORDERS.rows);
    const first = side.names[same ? 0 : 1];
    if (rules.key(first) !== rules.key(used[k][0])) said.push(`${quoted(first)} was matched to ${quoted(used[k][0])}.`);
    return { ...side, moved: side.moved === same };
  });
  return { ...reading, tables, strata, rows: top, columns: left, turned, said: [...reading.said, ...said] };
}

// The labels for data that a paste replaces. Titles that belonged to other labels go with them.
function labelsFor({ rows, columns }, before, { kind, neutral, limits }) {
  const labels = [...before];
  const sides = kind === "pairs" ? [rows, columns].map((side) => ({ ...side, names: rows.names ?? columns.names })) : [rows, columns];
  for (const [k, { title, names }] of sides.entries()) {
    const old = String(before.slice(2 + 2 * k, 4 + 2 * k));
    const isStale = names && old !== String(names) && old !== String(neutral.slice(2 + 2 * k, 4 + 2 * k));
    labels[k] = title || (isStale ? neutral[k] : before[k]);
    if (names) labels.splice(2 + 2 * k, 2, ...names);
  }
  return labels.map((text) => text.slice(0, limits.label));
}

function account(reading, { labels }, { kind, neutral, rules }) {
  const titled = (k, name) => quoted(labels[k] === neutral[k] || kind === "pairs" ? name : `${labels[k]}: ${name}`);
  const [top, bottom, left, right] = [titled(0, labels[2]), quoted(labels[3]), titled(1, labels[4]), quoted(labels[5])];
  const size = reading.tables.length > 1 ? `${reading.tables.length} strata` : kind === "rates" ? "two rates" : "one table";
  const opening = {
    table: `Read as ${size}: ${top} against ${bottom}, with ${left} as the outcome.`,
    rates: `Read as ${size}: ${top} against ${bottom}, with ${left} as the cases and ${right} as the time at risk.`,
    pairs: `Read as pairs: ${quoted(labels[0])} in the rows and ${quoted(labels[1])} in the columns, with ${top} first.`,
  };
  const moved = [reading.rows.moved && "rows", reading.columns.moved && "columns"].filter(Boolean);
  const unlabelled = !reading.rows.names && !reading.columns.names;
  return [
    opening[kind],
    reading.turned && "Its rows became the columns.",
    moved.length && `The ${listed(moved)} were put in that order.`,
    unlabelled && `The labels are not from the paste, so check the order${kind === "table" ? `, and that the second column is ${right}` : ""}.`,
    kind === "table" && reading.columns.names && rules.says("maybeExposure", labels[1], labels[4]) && `If ${left} is the exposure, press “Rows to columns”.`,
  ];
}

// The data with the paste in them, a message, and any choices that are still open.
//
// `setting` has the `stratum` and `cell` that were pasted into, and what the reader has `given`.
function pasteInto(before, text, setting) {
  const { kind, given, limits, rules } = setting;
  let reading = readText(text, setting);
  const data = structuredClone(before);
  const stratum = given.replace ? 0 : setting.stratum;
  const most = kind === "pairs" ? 1 : limits.strata;
  const size = reading.line ? Math.ceil((reading.places.at(-1) + 1) / 4) : reading.tables.length;
  if (stratum + size > most) throw new Refusal(`it would make ${stratum + size} strata, and there is room for ${most === 1 ? "one table of pairs" : most}`);
  const lines = [];

  if (reading.line) {
    if (stratum + size > data.cells.length) {
      throw new Refusal(`it is one column of ${reading.line.length} counts. Copy two rows of two counts, or first add a stratum for each two`);
    }
    for (const [k, place] of reading.places.entries()) data.cells[stratum + (place >> 2)][place % 4] = reading.line[k];
    lines.push(`Read as one ${reading.isRow ? "row" : "column"} of counts.`);
  } else {
    const replacesAll = stratum === 0 && (size > 1 || given.replace);
    if (replacesAll && data.cells.length > size) lines.push(`It replaced all ${data.cells.length} strata.`);
    if (replacesAll) [data.cells, data.strata] = [[], []];
    const othersStay = data.cells.some((cells, j) => (j < stratum || j >= stratum + size) && cells.some((x) => x !== null));
    if (othersStay) reading = matched(reading, data, setting);
    else data.labels = labelsFor(reading, withoutExample(before, setting).labels, setting);
    while (data.cells.length < stratum + size) addStratum(data);
    data.cells.splice(stratum, size, ...reading.tables);
    if (reading.strata) data.strata.splice(stratum, size, ...reading.strata.map((name) => name.slice(0, limits.label)));
    if (othersStay) lines.push(`It went into ${listed(data.strata.slice(stratum, stratum + size).map(quoted))}; the other strata stay.`);
    lines.unshift(...account(reading, data, setting));
  }
  lines.push(...reading.said, reading.aside.length && `Set aside: ${reading.aside.join("; ")}.`);

  const choices = [...reading.choices, ...(stratum === 0 && !reading.line && data.cells.length > size ? [REPLACE] : [])];
  if (given.design) data.design = given.design;
  if (kind === "table" && data.design !== "case-control" && reading.columns?.names?.some((x) => /^controls?$/.test(rules.key(x)))) {
    lines.push(`It has controls, but the design is set to ${data.design}.`);
    choices.push(["It is a case-control study", { design: "case-control" }]);
  }
  return { data, message: lines.filter(Boolean).join(" "), choices };
}

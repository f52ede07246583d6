// Reads a grid in each way that it could be meant, and checks that the result makes sense.

const ARE_COUNTS = ["They are counts", { counts: true }];

// What comes of taking too many columns for labels. Any other reason is more to the point.
class Incomplete extends Refusal {}

function checkCounts(tables, strata, { rules, kind, given, limits }) {
  for (const [k, x] of tables.flat().entries()) {
    if (x > limits.count) throw new Refusal(`${x} is more than 10¹²`);
    if (x % 1 && !isTime(kind, k)) throw new Refusal(`${x} is not a whole number${kind === "rates" ? " of cases" : " of people"}`);
  }
  if (tables.length < 2 || given.strata !== undefined || given.separate) return;
  // A row for each food, or each risk factor, counts the same people again.
  const margins = unique(tables.map(([a, b, c, d]) => `${a + c} ${b + d}`));
  const areItems = /\b(?:food|item|dish|exposure|factor)s?\b/i.test(strata.title) || (margins.length === 1 && !rules.namesStrata(...wordsOf(strata)));
  if (strata.named && areItems) {
    throw new Refusal(`${listed(strata.levels.map(quoted))} seem to count the same people, and strata must not. Paste one at a time`, ["They are separate strata", { separate: true }]);
  }
}

// Beside "Cases", a larger column that is not known for their opposite may count everyone.
function checkNonCases(tables, { named, names }, { rules, kind, given }) {
  if (kind !== "table" || !named || given.everyone !== undefined || rules.areOpposites(...names)) return;
  const lines = tables.flatMap((cells) => [cells.slice(0, 2), cells.slice(2)]);
  const k = [0, 1].find((k) => rules.says("maybeOutcome", names[k]) && lines.every((line) => line[k] <= line[1 - k]));
  if (k === undefined) return;
  const [part, whole] = [names[k], names[1 - k]].map(quoted);
  const choices = [[`${whole} includes ${part}`, { everyone: names[1 - k] }], ["They are separate groups", { everyone: null }]];
  throw new Refusal(`it is not plain whether ${whole} includes ${part}`, ...choices);
}

// With no heading to say which is the time, more cases than time suggests another order.
function withCasesFirst(tables, { names }, { rules, given }) {
  if (names.some(rules.isTime) || tables.every(([a, b, c, d]) => a <= b && c <= d)) return tables;
  if (given.order) return rearranged(tables, given.order);
  const orders = { "first column": [0, 1, 2, 3], "second column": ORDERS.columns, "top row": ORDERS.turn };
  const choices = Object.entries(orders).map(([place, order]) => [`The cases are in the ${place}`, { order }]);
  throw new Refusal("it would give more cases than time at risk", ...choices);
}

function readAs(parts, left, shared) {
  const setting = { ...shared, aside: new Set(), said: [], choices: [] };
  const { rules } = setting;
  const block = labelledCounts(parts, left, setting);
  let { counts, complete } = withoutTotals(block, setting);
  const all = block.factors.map((factor, at) => ({ ...factor, at, levels: levelsOf(counts, at) }));
  for (const factor of all) factor.title = rules.says("noTitle", factor.title) ? "" : rules.trimmed(factor.title);
  const factors = all.filter((factor) => factor.levels.length > 1);
  if (factors.length < 2) {
    const missing = factors[0]?.inRows ? "column" : "row";
    throw new Incomplete(`it has only one ${missing} of counts. Copy the whole table, or that ${missing}'s counts without their labels`);
  }
  if (factors.length > 3) throw new Incomplete("it is divided by more than three variables. Join those that make the strata into one");
  counts = withoutNoAnswers(factors, counts, setting);
  const strata = factors.length === 3 ? strataOf(factors, setting) : all.find((factor) => factor.levels.length === 1);
  const pair = factors.filter((factor) => factor !== strata);
  for (const factor of pair) {
    if (factor.levels.length > 2) throw tooMany(factor);
    const unknown = factor.levels.find(rules.isNoAnswer);
    if (unknown) throw new Refusal(`${quoted(unknown)} is no answer, so it cannot be one side of a table`);
  }
  const [rows, columns] = oriented(pair, setting);

  const countAt = (stratum, row, column) => {
    const found = counts.filter(({ path }) => path[rows.at] === row && path[columns.at] === column && (!strata || path[strata.at] === stratum));
    if (found.length > 1) throw new Refusal("two of its rows have the same labels");
    if (!found.length && !complete) throw new Incomplete("its labels do not make whole tables, with two rows and two columns each");
    return found[0]?.value ?? 0;
  };
  const found = (strata?.levels ?? [""]).map((stratum) => rows.levels.flatMap((row) => columns.levels.map((column) => countAt(stratum, row, column))));
  const tables = setting.kind === "rates" ? withCasesFirst(found, columns, setting) : found;
  checkCounts(tables, strata, setting);
  checkNonCases(tables, columns, setting);
  const turned = rows.at > columns.at;
  const moved = [rows, columns].filter((factor) => factor.levels[0] !== all[factor.at].levels[0]);
  const side = (factor) => ({ title: factor.title, names: factor.named ? factor.names : undefined, moved: moved.includes(factor) });
  let names = strata?.named ? strata.levels : undefined;
  // "Men" in the corner of one table names a stratum, unless the rows answer it with yes and no.
  if (!strata && setting.kind !== "pairs" && rules.says("stratum", rows.title) && rules.says("exposure", ...rows.names)) [names, rows.title] = [[rows.title], ""];
  const { aside, said, choices } = setting;
  return { tables, rows: side(rows), columns: side(columns), strata: names, turned, aside: [...aside], said, choices };
}

// Codes at the left are counts if the block makes sense so, and otherwise labels.
function readBlock(grid, setting) {
  const parts = sectionsIn(grid, setting.rules);
  const [{ heads, lines }] = parts.sections;
  const widths = labelWidths(parts.sections, setting.rules);
  const isCoded = (k) => lines.every((line) => isNumber(line.at(k))) && areCodes(lines.map((line) => line.at(k)));
  if (lines.length > 3 && lines[0].length > 1 && isCoded(-1) && isCoded(-2) && !setting.given.counts) {
    throw new Refusal("its last columns hold only codes. If each row is a person, count them first, with a pivot table", ARE_COUNTS);
  }
  const refusals = [];
  for (const left of widths) {
    try {
      const mayBeCodes = left > widths[0] || (heads.length > 0 && (left === 0 || lines.length > 3));
      if (left < widths.at(-1) && mayBeCodes && areCodes(lines.map((line) => line[left])) && !setting.given.counts) {
        throw new Refusal("its first column of numbers may be codes, and not counts", ARE_COUNTS);
      }
      const reading = readAs(parts, left, setting);
      if (left > widths[0]) reading.said.push(`The numbers in the ${left > 1 ? `first ${left} columns` : "first column"} are labels.`);
      return reading;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
    }
  }
  throw (heads.length && refusals.findLast((x) => !(x instanceof Incomplete))) || refusals[0];
}

// A few counts with no labels, for one row or one column, and perhaps their total.
function readLine(grid, { mark, kind, cell, limits }) {
  const numbers = grid.flat().map((text) => numberWith(mark, withoutPercent(text)));
  const hasTotal = numbers.length === 3 && addsUp(numbers[2], numbers.slice(0, 2));
  const line = hasTotal ? numbers.slice(0, 2) : numbers;
  const isRow = grid.length === 1;
  if (line.length % 2 || (isRow && line.length > 2)) throw new Refusal(`it has one ${isRow ? "row" : "column"} of ${line.length} counts, where a table has two`);
  const places = line.map((_, k) => (isRow ? (cell & 2) + k : 2 * k + (cell % 2)));
  for (const [k, x] of line.entries()) {
    if (!isCount(kind, places[k], x, limits)) throw new Refusal(`${quoted(grid.flat()[k])} is not a count`);
  }
  return { line, places, isRow, aside: hasTotal ? ["the total, which adds up"] : [], said: [], choices: [] };
}

// What a grid says. One decimal mark holds for all of it, and the counts must be whole.
function readPasted(grid, setting) {
  const isLine = grid.flat().every(isNumber) && (grid[0].length === 1 || (grid.length === 1 && grid[0].length < 4));
  const outcomes = (setting.given.mark ? [setting.given.mark] : DECIMAL_MARKS).map((mark) => {
    try {
      return { mark, reading: (isLine ? readLine : readBlock)(grid, { ...setting, mark }) };
    } catch (error) {
      if (error instanceof Refusal) return { mark, error };
      throw error;
    }
  });
  const [first, second] = outcomes.filter((x) => x.reading);
  if (!first) throw (outcomes.find((x) => x.error.choices.length) ?? outcomes.find((x) => !/is not a count/.test(x.error.message)) ?? outcomes[0]).error;

  const countsOf = ({ reading }) => (reading.line ?? reading.tables).flat();
  const readAsCount = (cell) => countsOf(first).includes(numberWith(first.mark, cell));
  const doubtful = grid.flat().map(withoutPercent).find((cell) => isNumber(cell) && readingsOf(cell).length > 1 && readAsCount(cell));
  if (!doubtful) return first.reading;
  const choice = (mark) => [`${doubtful} is ${numberWith(mark, doubtful)}`, { mark }];
  // The book's own "1,200" stands, but "1.200" is not taken for 1.2 without asking.
  if (second && doubtful.includes(".")) throw new Refusal(`${quoted(doubtful)} can be read in two ways`, ...DECIMAL_MARKS.toReversed().map(choice));
  first.reading.said.push(`${quoted(doubtful)} was read as ${numberWith(first.mark, doubtful)}.`);
  if (second) first.reading.choices.push(choice(second.mark));
  return first.reading;
}

function readText(text, setting) {
  try {
    return readPasted(gridOf(text, setting), setting);
  } catch (error) {
    const isLinedUp = error instanceof Refusal && !error.choices.length && !text.includes("\t") && text.includes("   ");
    throw isLinedUp ? new Refusal("its columns are lined up with spaces, and could not be made out. Copy just the counts, or go by way of a spreadsheet") : error;
  }
}

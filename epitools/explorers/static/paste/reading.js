// Which of a block's factors are the exposure, the outcome and the strata, and which way round.

const AS_KIND = { table: ["Paste it as a table", { kind: "table" }], rates: ["Paste it as rates", { kind: "rates" }] };
const ARE_COUNTS = ["They are counts", { counts: true }];

const wordsOf = (factor) => (factor.named ? [factor.title, ...factor.levels] : [factor.title]);
const sideOf = (factor, rules) => (factor.named && factor.levels.length === 2 ? rules.present(factor.levels) : undefined);

function withoutNoAnswers(factors, counts, { rules, given, aside }) {
  let kept = counts;
  for (const factor of factors.filter((x) => x.named && x.levels.length > 2)) {
    const answers = factor.levels.filter((label) => !rules.isNoAnswer(label));
    if (answers.length !== 2 || (factors.length > 2 && rules.present(answers) === undefined)) continue;
    const names = listed(factor.levels.filter(rules.isNoAnswer).map(quoted));
    const people = sum(kept.filter((x) => !answers.includes(x.path[factor.at])).map((x) => x.value));
    if (people && !given.answersOnly) throw new Refusal(`${people} ${people === 1 ? "is" : "are"} counted under ${names}`, [`Leave out ${names}`, { answersOnly: true }]);
    aside.add(`the ${people} under ${names}`);
    kept = kept.filter((x) => answers.includes(x.path[factor.at]));
    factor.levels = answers;
  }
  return kept;
}

function tooMany({ named, levels, inRows }) {
  const what = `${levels.length} ${inRows ? "rows" : "columns"} of counts${named ? `, ${listed(levels.map(quoted))},` : ""}`;
  return new Refusal(`it has ${what} where a table has two. For ordered levels, use the explorer of trend`);
}

// Of three factors, the one that makes the strata.
function strataOf(factors, { rules, given }) {
  const likeness = (factor) => {
    if (rules.says("exposure", ...wordsOf(factor)) || rules.says("outcome", ...wordsOf(factor)) || wordsOf(factor).some(rules.isTime)) return -2;
    if (sideOf(factor, rules) !== undefined) return rules.says("maybeExposure", ...wordsOf(factor)) ? -2 : -1;
    return rules.says("stratum", ...wordsOf(factor)) ? 1 : 0;
  };
  const [first, second, third] = factors;
  const long = factors.findLast((factor) => factor.levels.length > 2);
  if (long) {
    const rest = factors.filter((factor) => factor !== long);
    // Doses within men and women are not strata of men against women.
    const isPlain = long === first || rest.every((factor) => likeness(factor) < 0);
    if (!isPlain || rest.some((factor) => factor.levels.length > 2)) throw tooMany(long);
    return long;
  }
  if (!second.named && !third.named) return first;
  const isNested = second.inRows && !third.inRows;
  if (isNested && (likeness(first) >= 0 || likeness(second) < 0)) return first;
  const [best, next] = (third.inRows ? factors : [first, second]).toSorted((x, y) => likeness(y) - likeness(x));
  if (likeness(best) - likeness(next) > (isNested ? 2 : 0)) return best;
  if (given.strata !== undefined) return factors[given.strata];
  const choices = (third.inRows ? factors : [first, second]).map((factor, k) => {
    const name = factor.title || (factor.named ? listed(factor.levels.map(quoted)) : "The groups of columns");
    return [`Strata: ${name}`, { strata: k }];
  });
  throw new Refusal("it is not plain which of its labels name the strata, and which the exposure", ...choices);
}

// Whether the factor in the rows' place is the outcome, or for pairs the controls.
function isTurned(rows, columns, { rules, kind }) {
  const says = (sign, factor) => rules.says(sign, ...wordsOf(factor));
  if (kind === "pairs") return /control/i.test(rows.title) || /\bcase/i.test(columns.title);
  if (kind === "rates" && [rows, columns].some((x) => x.named && x.levels.some(rules.isTime))) return rows.levels.some(rules.isTime);
  if (rows.named && rows.levels.every((x) => rules.family(x) === "case") && !columns.levels.every((x) => rules.family(x) === "case")) return true;
  if (says("maybeOutcome", columns) || says("exposure", rows)) return false;
  return says("outcome", rows) || says("exposure", columns) || (says("maybeExposure", columns) && says("maybeOutcome", rows));
}

// "Case exposed" and "Case unexposed" are a member's name and two levels.
function asMember(factor) {
  const [x, y] = factor.levels.map((label) => label.split(/[\s,:]+/));
  const names = [x, y].map((words) => words.slice(1).join(" "));
  if (factor.named && x[0] === y[0] && names.every(Boolean)) return { ...factor, title: x[0], names };
  const [last, starts] = [x.at(-1), [x, y].map((words) => words.slice(0, -1).join(" "))];
  return last === y.at(-1) && /^(?:cases?|controls?|before|after)$/i.test(last) && starts.every(Boolean) ? { ...factor, title: last, names: starts } : factor;
}

const reversed = (factor) => ({ ...factor, levels: factor.levels.toReversed(), names: factor.names.toReversed() });

function checkKind(rows, columns, { rules, kind }) {
  const time = [rows, columns].flatMap((x) => (x.named ? x.names : [])).find((x) => rules.isTime(x) && !/^(?:years|months|days)\b./i.test(x));
  if (time && kind !== "rates") throw new Refusal(`${quoted(time)} is time at risk, and not a count of people`, AS_KIND.rates);
  if (kind === "rates" && !time && columns.named && rules.areOpposites(...columns.names)) {
    throw new Refusal(`${quoted(columns.names[1 - rules.present(columns.names)])} is not time at risk`, AS_KIND.table);
  }
}

// The columns of pairs take the order of the rows, since both have the same two levels.
function likeRows(columns, rows, { rules }) {
  if (!rows.named || !columns.named) return columns;
  const [ours, theirs] = [columns, rows].map((x) => x.names.map(rules.key));
  if (ours.every((x) => theirs.includes(x))) return ours[0] === theirs[0] ? columns : reversed(columns);
  const families = [rows, columns].map((x) => rules.family(x.names[0]));
  const areSides = [rows, columns].every((x) => rules.present(x.names) !== undefined);
  if (areSides && (ours[0] === theirs[0] || (!families.includes("case") && families.includes("yes")))) return columns;
  const what = `its rows are ${listed(rows.names.map(quoted))}, but its columns ${listed(columns.names.map(quoted))}`;
  throw new Refusal(`${what}. A table of pairs has the same two levels on both sides`, AS_KIND.table);
}

// The exposed go in the top row, and the cases on the left, where the labels say which they are.
function oriented(pair, setting) {
  const { rules, kind } = setting;
  let [rows, columns] = pair.map((factor) => ({ ...factor, names: factor.levels }));
  const both = rows.title.split(/ ?[\\/×] ?| (?:x|by) /);
  if (both.length === 2 && !columns.title) [rows.title, columns.title] = both;
  if (kind === "pairs") [rows, columns] = [rows, columns].map(asMember);
  if (isTurned(rows, columns, setting)) [rows, columns] = [columns, rows];
  checkKind(rows, columns, setting);
  const positiveFirst = (factor) => (factor.named && rules.present(factor.names) === 1 ? reversed(factor) : factor);
  [rows, columns] = [rows, columns].map(positiveFirst);
  if (kind === "rates" && columns.named && rules.isTime(columns.names[0]) && !rules.isTime(columns.names[1])) columns = reversed(columns);
  return [rows, kind === "pairs" ? likeRows(columns, rows, setting) : columns];
}

function checkCounts(tables, strata, { rules, kind, given, limits }) {
  for (const [k, x] of tables.flat().entries()) {
    if (x > limits.count) throw new Refusal(`${x} is more than 10¹²`);
    if (x % 1 && !(kind === "rates" && k % 2)) throw new Refusal(`${x} is not a whole number${kind === "rates" ? " of cases" : " of people"}`);
  }
  if (tables.length < 2 || given.strata !== undefined || given.separate) return;
  // A row for each food, or each risk factor, counts the same people again.
  const margins = unique(tables.map(([a, b, c, d]) => `${a + c} ${b + d}`));
  const areItems = /\b(?:food|item|dish|exposure|factor)s?\b/i.test(strata.title) || (margins.length === 1 && !rules.says("stratum", ...wordsOf(strata)));
  if (strata.named && areItems) {
    throw new Refusal(`${listed(strata.levels.map(quoted))} seem to count the same people, and strata must not. Paste one at a time`, ["They are separate strata", { separate: true }]);
  }
}

function readAs(parts, left, shared) {
  const setting = { ...shared, aside: new Set(), said: [] };
  const { rules } = setting;
  const block = labelledCounts(parts, left, setting);
  let { counts, complete } = withoutTotals(block, setting);
  const all = block.factors.map((factor, at) => ({ ...factor, at, levels: levelsOf(counts, at) }));
  for (const factor of all) factor.title = rules.says("noTitle", factor.title) ? "" : rules.trimmed(factor.title);
  const factors = all.filter((factor) => factor.levels.length > 1);
  if (factors.length < 2) {
    const missing = factors[0]?.inRows ? "column" : "row";
    throw new Refusal(`it has only one ${missing} of counts. Copy the whole table, or that ${missing}'s counts without their labels`);
  }
  if (factors.length > 3) throw new Refusal("it is divided by more than three variables. Join those that make the strata into one");
  counts = withoutNoAnswers(factors, counts, setting);
  const strata = factors.length === 3 ? strataOf(factors, setting) : all.find((factor) => factor.levels.length === 1);
  const pair = factors.filter((factor) => factor !== strata);
  for (const factor of pair) if (factor.levels.length > 2) throw tooMany(factor);
  const [rows, columns] = oriented(pair, setting);

  const countAt = (stratum, row, column) => {
    const found = counts.filter(({ path }) => path[rows.at] === row && path[columns.at] === column && (!strata || path[strata.at] === stratum));
    if (found.length > 1) throw new Refusal("two of its rows have the same labels");
    if (!found.length && !complete) throw new Refusal("its labels do not make whole tables, with two rows and two columns each");
    return found[0]?.value ?? 0;
  };
  const tables = (strata?.levels ?? [""]).map((stratum) => rows.levels.flatMap((row) => columns.levels.map((column) => countAt(stratum, row, column))));
  checkCounts(tables, strata, setting);
  const turned = rows.at > columns.at;
  const moved = [rows, columns].filter((factor) => factor.levels[0] !== all[factor.at].levels[0]);
  const side = (factor) => ({ title: factor.title, names: factor.named ? factor.names : undefined, moved: moved.includes(factor) });
  return { tables, rows: side(rows), columns: side(columns), strata: strata?.named ? strata.levels : undefined, turned, aside: [...setting.aside], said: setting.said };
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
  throw (heads.length && refusals.findLast((x) => !/only one/.test(x.message))) || refusals[0];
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
    if (!(x >= 0 && x <= limits.count) || (x % 1 && !(kind === "rates" && places[k] % 2))) throw new Refusal(`${quoted(grid.flat()[k])} is not a count`);
  }
  return { line, places, isRow, aside: hasTotal ? ["the total, which adds up"] : [], said: [] };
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
  return { ...first.reading, choices: second ? [choice(second.mark)] : [] };
}

// Which of a block's factors are the exposure, the outcome and the strata, and which way round.

const AS_KIND = { table: ["Paste it as a table", { kind: "table" }], rates: ["Paste it as rates", { kind: "rates" }] };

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

// How like strata a factor looks: from -3, for the exposure or the outcome by name, to 1.
function likeness(factor, rules) {
  const words = wordsOf(factor);
  if (rules.says("exposure", ...words) || rules.says("outcome", ...words) || words.some(rules.isPersonTime)) return -3;
  if (sideOf(factor, rules) !== undefined) return rules.says("maybeExposure", ...words) ? -2 : -1;
  return rules.namesStrata(...words) ? 1 : 0;
}

// Of three factors, the one that makes the strata.
function strataOf(factors, { rules, given }) {
  const like = (factor) => likeness(factor, rules);
  const [first, second, third] = factors;
  if (factors.some((factor) => factor.areCells)) return factors.find((factor) => !factor.areCells);
  const long = factors.findLast((factor) => factor.levels.length > 2);
  if (long) {
    const rest = factors.filter((factor) => factor !== long);
    // Doses within men and women are not strata of men against women.
    const isPlain = long === first || rest.every((factor) => like(factor) < 0);
    if (!isPlain || rest.some((factor) => factor.levels.length > 2)) throw tooMany(long);
    return long;
  }
  // Tables one below another, or side by side, are strata unless their labels say otherwise.
  const isStacked = second.inRows && !third.inRows;
  if (isStacked && (like(first) >= 0 || like(second) < (like(first) === -3 ? 0 : 1))) return first;
  const candidates = factors.filter((factor) => factor !== third || third.inRows || like(third) > 0);
  const [best, next] = candidates.toSorted((x, y) => like(y) - like(x));
  const gap = like(best) - like(next);
  const isBeside = best === second && !second.inRows;
  if (isStacked ? gap > 2 : gap > 0 && (isBeside || like(best) > 0 || like(next) === -3)) return best;
  if (given.strata !== undefined) return candidates[given.strata];
  const choices = candidates.map((factor, k) => {
    const name = factor.title || (factor.named ? listed(factor.levels.map(quoted)) : "The groups of columns");
    return [`Strata: ${name}`, { strata: k }];
  });
  throw new Refusal("it is not plain which of its labels name the strata, and which the exposure", ...choices);
}

// Whether the factor in the rows' place is the outcome, or for pairs the controls.
function isTurned(rows, columns, { rules, kind }) {
  const says = (sign, factor) => rules.says(sign, ...wordsOf(factor));
  if (kind === "pairs") return /control|unexposed|not exposed/i.test(rows.title) || /\bcase/i.test(columns.title);
  if (kind === "rates" && [rows, columns].some((x) => x.levels.some(rules.isTime))) return !columns.levels.some(rules.isTime);
  if (rows.named && rows.levels.every((x) => rules.family(x) === "case") && !columns.levels.every((x) => rules.family(x) === "case")) return true;
  if (says("outcome", columns) || says("maybeOutcome", columns) || says("exposure", rows)) return false;
  return says("outcome", rows) || says("exposure", columns) || (says("maybeExposure", columns) && says("maybeOutcome", rows));
}

// "Case exposed" and "Case unexposed" are a member's name and two levels.
function asMember(factor) {
  const [x, y] = factor.levels.map((label) => label.split(/[\s,:]+/));
  const shared = x.findIndex((word, k) => word !== y[k]);
  const names = [x, y].map((words) => words.slice(shared).join(" "));
  if (factor.named && shared > 0 && names.every(Boolean)) return { ...factor, title: x.slice(0, shared).join(" "), names };
  const [last, starts] = [x.at(-1), [x, y].map((words) => words.slice(0, -1).join(" "))];
  return last === y.at(-1) && /^(?:cases?|controls?|before|after)$/i.test(last) && starts.every(Boolean) ? { ...factor, title: last, names: starts } : factor;
}

const reversed = (factor) => ({ ...factor, levels: factor.levels.toReversed(), names: factor.names.toReversed() });

function checkKind(rows, columns, { rules, kind }) {
  const time = [rows, columns].flatMap((x) => (x.named ? x.names : [])).find(kind === "rates" ? rules.isTime : rules.isPersonTime);
  if (time && kind !== "rates") throw new Refusal(`${quoted(time)} is time at risk, and not a count of people`, AS_KIND.rates);
  if (kind === "rates" && !time && columns.named && rules.areOpposites(...columns.names)) {
    throw new Refusal(`${quoted(columns.names[1 - rules.present(columns.names)])} is not time at risk`, AS_KIND.table);
  }
}

// The columns of pairs take the order of the rows, since both have the same two levels.
function likeRows(columns, rows, { rules }) {
  if (!rows.named || !columns.named) return columns;
  const same = rules.inSameOrder(columns.names, rows.names);
  if (same !== undefined) return same ? columns : reversed(columns);
  const families = [rows, columns].map((x) => rules.family(x.names[0]));
  const areSides = [rows, columns].every((x) => rules.present(x.names) !== undefined);
  if (areSides && (rules.key(columns.names[0]) === rules.key(rows.names[0]) || (!families.includes("case") && families.includes("yes")))) return columns;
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

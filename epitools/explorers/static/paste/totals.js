// A block's totals: finding those with no telling name, checking them all, and setting them aside.

// Counts must add up exactly. Times may have been rounded one by one.
function addsUp(total, parts, rounded = [total, ...parts].some((x) => x % 1)) {
  return Math.abs(total - sum(parts)) <= (rounded ? Math.min(0.5 * parts.length, 0.001 * total + 0.1) : 0);
}

const isPart = ({ path }) => !path.includes(TOTAL);
const levelsOf = (counts, k) => unique(counts.filter(isPart).map(({ path }) => path[k]));
const partsOf = (path, counts) => counts.filter((x) => isPart(x) && path.every((label, k) => label === TOTAL || label === x.path[k]));

// A total under the last stratum may be that of them all.
function coveredBy({ path, value }, counts, kind) {
  const groups = [partsOf(path, counts), partsOf(path.with(0, TOTAL), counts)];
  return groups.find((parts) => addsUp(value, parts.map((x) => x.value), (kind === "rates" && value > 999) || undefined));
}

// The first or last of three or more levels is a total if it is the sum of the others throughout.
// Small or round counts can add up by chance, so then a level that has a name is asked about.
function withTotalsFound(counts, k, factor, { kind, given, said }) {
  const levels = levelsOf(counts, k);
  for (const level of levels.length > 2 ? [levels.at(-1), levels[0]] : []) {
    const marked = counts.map((x) => (x.path[k] === level ? { ...x, path: x.path.with(k, TOTAL), isNew: true } : x));
    const totals = marked.filter((x) => x.isNew);
    if (!totals.some((x) => x.value) || !totals.every((x) => coveredBy(x, marked, kind))) continue;
    if (!factor.named) return marked;
    const byChance = totals.every((x) => x.value < 20) || marked.every((x) => x.value % 5 === 0);
    const isTotal = given[`total ${level}`] ?? (byChance ? undefined : true);
    if (isTotal === undefined) {
      const choices = [true, false].map((is) => [`${quoted(level)} is ${is ? "their" : "not a"} total`, { [`total ${level}`]: is }]);
      throw new Refusal(`${quoted(level)} is the sum of the others, which may be by chance`, ...choices);
    }
    if (!isTotal) continue;
    said.push(`${quoted(level)} is a total.`);
    return marked;
  }
  return counts;
}

// One side and its total give the other side.
function withOtherSide(counts, k, factor, { rules, kind, said }) {
  const [level, ...more] = levelsOf(counts, k);
  const totals = counts.filter(({ path }) => path[k] === TOTAL);
  const partOf = ({ path }) => counts.find((x) => x.path.every((label, at) => label === (at === k ? level : path[at])));
  if (more.length || !totals.length || !totals.every(partOf) || totals.every((x) => x.value === partOf(x).value)) return counts;
  if (kind === "rates" && !factor.inRows) throw new Refusal("it gives numbers of people, and rates need time at risk", AS_KIND.table);
  const other = factor.named ? rules.opposite(level === "n" ? "cases" : level) : "other";
  const others = totals.map((total) => {
    const part = partOf(total);
    if (total.value === null || part.value === null) throw new Refusal("one of its counts is blank");
    if (total.value < part.value) throw new Refusal(`the total ${total.value} is less than its part, ${part.value}`);
    return { path: total.path.with(k, other), value: total.value - part.value };
  });
  said.push(factor.named ? `${quoted(other)} is the total less ${quoted(level)}.` : "The non-cases are the totals less the cases.");
  return [...counts.filter((x) => !totals.includes(x)), ...others];
}

// The counts alone. A blank is zero only if a total shows that it is.
function withoutTotals({ factors, counts: all }, setting) {
  const { kind, aside, said } = setting;
  let counts = all;
  for (const [k, factor] of factors.entries()) counts = withOtherSide(withTotalsFound(counts, k, factor, setting), k, factor, setting);
  const checked = new Set();
  for (const total of counts.filter((x) => !isPart(x) && x.value !== null)) {
    const parts = coveredBy(total, counts, kind);
    if (!parts) {
      const wanted = Number(sum(partsOf(total.path, counts).map((x) => x.value)).toPrecision(12));
      throw new Refusal(`it has a total of ${total.value} where the counts add up to ${wanted}`);
    }
    for (const part of parts) checked.add(part);
    aside.add("the totals, which add up");
  }
  const blanks = counts.filter((x) => isPart(x) && x.value === null);
  if (!blanks.every((x) => checked.has(x))) throw new Refusal("one of its counts is blank, and no total shows that it is 0");
  if (blanks.length) said.push("Blank cells are 0, as the totals show.");
  return { counts: counts.filter(isPart).map((x) => ({ ...x, value: x.value ?? 0 })), complete: checked.size > 0 };
}

// What a pasted label means. `words` are those by which the library reads files.

const SIGNS = {
  // Figures that are worked out from the counts.
  derived: /(?<!\d ?)%|\d% ?c[il]\b|percent|\bpct\b|\bratio\b|\bper \d|^(?:\w+ )?rates?\b|^(?:relative )?(?:risk|odds|proportion|prevalence|incidence|expected)\b(?! factor| group)|^(?:rr|or|ar|rd|irr|ci|p|p[- ]?value)$|^chi|^χ/,
  time: /\b(?:person|patient|woman|child|man|p)[ _-]?(?:years?|yrs?|months?|weeks?|days?|hours?|time)\b|^(?:total )?(?:time|years|months|days|follow[- ]?up|population|pop|pt|pyar|pys)\b/,
  absence: /\b(?:no|not|non|never|none|nil|without|placebo|controls?)\b|n['’]t\b|^non|\bfree$/,
  // "Ill" is an outcome, but "Contact with someone ill" only may be; and so for "Drug" and "Drug resistant".
  outcome: /^(?:not? |non-? ?)?(?:outcome|cases?|ill|illness|sick|diseased|died|dead|deaths?)$/,
  maybeOutcome: /\b(?:outcome|cases?|ill|illness|sick|died|dead|deaths?)\b|\b(?:disease|cancer|infect|event)/,
  exposure: /^(?:un|not |non-? ?)?exposed\b|^(?:exposure|placebo|treatment|intervention|experimental|drug)(?: group| arm)?$|^(?:ate|did not eat|didn['’]t eat)\b/,
  maybeExposure: /expos|smok|vaccin|treated/,
  stratum: /\d|\b(?:m[ae]n|wom[ae]n|(?:fe)?males?|boys|girls|young\w*|old\w*|adults?|child\w*|strat\w+|site|cent(?:re|er)|hospital|study|trial|urban|rural|north|south|east|west|age|sex|gender|region|ward|village)\b/,
  // What a pivot table says in place of a title.
  noTitle: /^(?:row|column) labels$|^(?:count|counta|sum) (?:of|-) |^\(?(?:all|count|n|no\.|number|data|values)\)?$|^table \d/,
};

function labelRules(words) {
  const whole = (pattern) => new RegExp(`^(?:${pattern})$`);
  const [total, maybeTotal, everyone, personTime] = [words.total, words.maybeTotal, words.everyone, words.personTime].map(whole);
  const sense = new Map(Object.entries(words.sense));

  // A label without such trimmings as ", n (%)" and "(n = 54)"; and that in lower case, without its code.
  const trimmed = (label) => label.replace(/(?<=\S)(?:,? ?\(?\b(?:n|no\.) ?\(%\)\)?| ?\(n(?: ?= ?[\d, ]+)?\)|, n| ?[:*†])$/i, "");
  const key = (label) => trimmed(label).toLowerCase().replaceAll("_", " ").replace(/^(?:no\.|number|#) (?:of )?(?=\w)|^\[\d+\] |^\d ?[=.:)] ?(?=[a-z])/, "");
  const says = (sign, ...labels) => labels.some((label) => SIGNS[sign].test(key(label)));
  const family = (label) => sense.get(key(label))?.[0];
  const isNoAnswer = (label) => /^\((?:blank|empty)\)$|^<?n\/?a>?$/.test(key(label)) || words.noAnswer.includes(key(label));

  // 0 if a label says that something is present, 1 if it says that it is absent.
  function sideOf(label, other) {
    const text = key(label);
    if (sense.has(text)) return text.length > 2 || ["no", "0"].includes(text) || family(other) === family(label) ? sense.get(text)[1] : undefined;
    if (isNoAnswer(label)) return undefined;
    if (SIGNS.absence.test(text) || /\bun(\w{4,})/.exec(text)?.slice(1).some((rest) => key(other).includes(rest))) return 1;
    const [ending] = text.match(/(?<=[a-z] ?)[-+−–]$|\b(?:yes|positive|negative|present|absent|pos|neg)$|(?<=[=:] ?)[01]$/) ?? [];
    return sense.get(ending)?.[1];
  }

  // Which of two labels plainly means that something is present: 0, 1 or undefined.
  function present([first, second]) {
    const sides = [sideOf(first, second), sideOf(second, first)];
    if (sides[0] === sides[1]) return undefined;
    return sides[0] === 0 || sides[1] === 1 ? 0 : 1;
  }

  const areOpposites = (first, second) => Boolean(first && second) && (sideOf(first, second) === 1) !== (sideOf(second, first) === 1);

  // Whether a label names the sum of the `others` that stand beside it.
  function isTotal(label, others) {
    const text = key(label);
    if (total.test(text) || /^(?:all|crude)$|^total (?!person|time)|^(?:row|column) totals?$/.test(text)) return true;
    if (maybeTotal.test(text)) return others.length > 1;
    if (text === "n" && others.some((x) => key(x) === "n")) return label === "N";
    // "N" beside "Y" is no, and "Subjects" beside "Controls" are the cases.
    const isSide = others.some((x) => family(x) === "yes" || /^[a-mo-z]$|^controls?$/.test(key(x)));
    return others.length > 0 && !isSide && everyone.test(text.replaceAll(" ", ""));
  }

  function opposite(label) {
    const word = Object.hasOwn(words.opposites, key(label)) ? words.opposites[key(label)] : `not ${trimmed(label).replace(/^[A-Z](?=[a-z])/, (x) => x.toLowerCase())}`;
    return label === label.toLowerCase() ? word : word[0].toUpperCase() + word.slice(1);
  }

  const isTime = (label) => personTime.test(key(label)) || says("time", label);
  const isDerived = (label) => !/\bn ?\(%\)/i.test(label) && says("derived", label);
  return { trimmed, key, says, family, present, areOpposites, opposite, isTotal, isTime, isDerived, isNoAnswer };
}

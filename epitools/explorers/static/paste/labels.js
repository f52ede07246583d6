// What a pasted label means. `words` are those by which the library reads files.

const SIGNS = {
  // Figures that are worked out from the counts. Those of the second kind could also be names.
  derived: /(?<!\d ?)%|\d% ?c[il]\b|percent|\bpct\b|\bper \d|^(?:attack )?rates?$|^risk$|^expected|(?:^|, )(?:mean|median|sd)\b(?! or| and|\+)/,
  maybeDerived: /\b(?:ratio|rates?)\b|^(?:relative )?(?:risk|odds|proportion|prevalence|incidence)\b(?! factor| group)|^(?:ar|p|p[- ]?value)$|(?:^| )(?:rr|or|rd|irr|ci)$|^chi[- ]?(?:sq|2|²)|^χ/,
  time: /\b(?:person|patient|woman|child|man|p)[ _-]?(?:years?|yrs?|months?|weeks?|days?|hours?|time)\b|^(?:pyar|pys)$|personenjahre|personnes.ann|a[ñn]os.pe/,
  maybeTime: /^\D*\b(?:time|years|months|weeks|days|hours|follow[- ]?up|population|pop|pt)\b/,
  everyone: /^(?:pop\.|population at risk|persons|patients|residents|attendees|guests|contacts|tested|examined|interviewed|enrolled|randomi[sz]ed|(?:sample|cohort|group) size|everyone|effectifs?|población|somme|summa)$|^total (?:n|no\.?|number|count|people|persons|patients|exposed|at risk|population|tested)$/,
  odds: /odds|\bratio\b|(?:^| )(?:or|rr)$/,
  frequency: /^(?:n|number|freq\.?|frequency|counts?|pairs)$/,
  absence: /\b(?:no|not|non|never|none|nil|without|placebo|controls?|nicht)\b|n['’]t\b|^non|\bfree$|^(?:témoins|controles|kontrollen|sains|sanos|gesund|others|the rest|asymptomatic)$/,
  death: /^(?:died|dead|deaths?|deceased|fatal)$/,
  survival: /^(?:alive|lived|surviv\w+|recovered|discharged|censored)$/,
  // "Ill" is an outcome, but "Contact with someone ill" only may be; and so for "Drug" and "Drug resistant".
  outcome: /^(?:not? |non-? ?)?(?:outcome|cases?|ill|illness|sick|diseased|died|dead|deaths?|cas|casos|fälle|malades?|enfermos|krank)$/,
  maybeOutcome: /\b(?:outcome|cases?|ill|illness|sick|died|dead|deaths?)\b|\b(?:disease|cancer|infect|event)/,
  exposure: /^(?:un|not? |non-? ?)?(?:exposed\b|exposés|expuestos)|^(?:exposure|placebo|treatment|intervention|experimental|drug)(?: group| arm| [ab])?$|^(?:ate|did not eat|didn['’]t eat)\b/,
  maybeExposure: /expos|smok|vaccin|treated/,
  // What strata are divided by, and what one of them may be called.
  divider: /\b(?:strat\w+|site|cent(?:re|er)|hospital|study|trial|age|sex|gender|region|ward|village)\b|^year$/,
  stratum: /\d|\b(?:m[ae]n|wom[ae]n|(?:fe)?males?|boys|girls|young\w*|old\w*|adults?|child\w*|urban|rural|north|south|east|west)\b/,
  // What a pivot table says in place of a title.
  noTitle: /^(?:row|column) labels$|^(?:count|counta) (?:of|-) |^\(?(?:all|count|n|no\.|number|data|values)\)?$|^table \d|^n\/n/,
};

function labelRules(words) {
  const whole = (pattern) => new RegExp(`^(?:${pattern})$`);
  const [total, maybeTotal, everyone, personTime] = [words.total, words.maybeTotal, words.everyone, words.personTime].map(whole);
  const sense = new Map(Object.entries(words.sense));

  // A label without such trimmings as ", n (%)" and "(n = 54)"; and that in lower case, without its code.
  const trimmed = (label) => label.replace(/^sum (?:of|-) /i, "").replace(/(?<=\S)(?:,? ?\(?\b(?:n|no\.) ?\(%\)\)?|,? % ?\(n\)| ?\(n(?: ?= ?[\d, ]+)?\)|, n| ?[:*†])$/i, "");
  const key = (label) => asCode(trimmed(label)).toLowerCase().replaceAll("_", " ").replace(/^(?:no\.|number|#) (?:of )?(?=\w)|^\[\d+\] |^\d ?[=.:)] ?(?=[a-z])/, "");
  const says = (sign, ...labels) => labels.some((label) => SIGNS[sign].test(key(label)));
  const namesStrata = (...labels) => says("divider", ...labels) || says("stratum", ...labels);
  const family = (label) => sense.get(key(label))?.[0];
  const isNoAnswer = (label) => /^\((?:blank|empty)\)$|^<?n\/?a>?$/.test(key(label)) || words.noAnswer.includes(key(label));

  // 0 if a label says that something is present, 1 if it says that it is absent.
  function sideOf(label, other) {
    const text = key(label);
    if (sense.has(text)) return text.length > 2 || ["no", "0"].includes(text) || family(other) === family(label) ? sense.get(text)[1] : undefined;
    if (isNoAnswer(label)) return undefined;
    if (says("survival", label) && says("death", other)) return 1;
    if (SIGNS.absence.test(text) || /\bun(\w{4,})/.exec(text)?.slice(1).some((rest) => key(other).includes(rest))) return 1;
    const [ending] = text.match(/(?<=[a-z] ?\(?)[-+−–](?=\)?$)|\b(?:yes|positive|negative|present|absent|pos|neg)$|(?<=[=:] ?)[01]$/) ?? [];
    return sense.get(ending)?.[1];
  }

  // Which of two labels plainly means that something is present: 0, 1 or undefined.
  function present([first, second]) {
    const sides = [sideOf(first, second), sideOf(second, first)];
    if (sides[0] === sides[1]) return undefined;
    return sides[0] === 0 || sides[1] === 1 ? 0 : 1;
  }

  // Whether two pairs of the same labels are in the same order. Undefined if the labels differ.
  function inSameOrder(names, others) {
    const [ours, theirs] = [names, others].map((pair) => pair.map(key));
    return ours.every((x) => theirs.includes(x)) ? ours[0] === theirs[0] : undefined;
  }

  const areOpposites = (first, second) => Boolean(first && second) && (sideOf(first, second) === 1) !== (sideOf(second, first) === 1);

  const isPeople = (label) => everyone.test(key(label).replaceAll(" ", "")) || says("everyone", label);

  // Whether a label names the sum of the `others` that stand beside it.
  function isTotal(label, others) {
    const text = key(label);
    if (text === "sum" && others.some((x) => key(x) === "count")) return false;
    if (total.test(text) || /^(?:crude|pooled|(?:row|column) totals?)$/.test(text) || /^[Aa]ll$/.test(label)) return true;
    if (maybeTotal.test(text) && others.length > 1) return true;
    if (text === "n" && others.some((x) => key(x) === "n")) return label === "N";
    if (text === "count" && others.some((x) => key(x) === "sum")) return true;
    // "N" beside "Y" is no, and "Subjects" beside "Controls" are the cases.
    const isSide = others.some((x) => family(x) === "yes" || /^[a-mo-z]$/.test(key(x)) || (others.length === 1 && text !== "n" && (says("absence", x) || isPeople(x))));
    return others.length > 0 && !isSide && isPeople(label);
  }

  function opposite(label) {
    const word = Object.hasOwn(words.opposites, key(label)) ? words.opposites[key(label)] : `not ${trimmed(label).replace(/^[A-Z](?=[a-z])/, (x) => x.toLowerCase())}`;
    return label === label.toLowerCase() ? word : word[0].toUpperCase() + word.slice(1);
  }

  const isPersonTime = (label) => personTime.test(key(label)) || says("time", label);
  const isTime = (label) => isPersonTime(label) || says("maybeTime", label);
  const isDerived = (label, surely) => !/\bn ?\(%\)/i.test(label) && (says("derived", label) || (!surely && says("maybeDerived", label)));
  return { trimmed, key, says, namesStrata, family, present, inSameOrder, areOpposites, opposite, isPeople, isTotal, isPersonTime, isTime, isDerived, isNoAnswer };
}

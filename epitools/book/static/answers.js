// Questions work without this script. It reads their verdicts aloud, and lets the arrow keys pass
// over a choice without giving its verdict away.
for (const question of document.querySelectorAll(".question")) {
  const buttons = [...question.querySelectorAll("input")];
  question.addEventListener("change", ({ target }) => {
    const reason = target.closest(".choice").querySelector(".reason");
    question.querySelector("[role=status]").replaceChildren(...reason.cloneNode(true).childNodes);
  });
  question.addEventListener("keydown", (event) => {
    const at = buttons.indexOf(event.target);
    const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
    if (at < 0 || event.altKey || event.metaKey || !(step || event.key === "Enter")) return;
    event.preventDefault();
    if (step) buttons.at((at + step) % buttons.length).focus();
    else event.target.click();
  });
}

// An exercise's box holds the rules of `check`: a range of answers, and the verdict that it earns.
// The first rule that fits decides. The most telling come first, and the last two say only
// "too high" and "too low", of all that lies beyond the answer.
function markReading(given, rules) {
  const position = rules.findIndex(([low, high]) => low <= given && given <= high);
  const [, , correct, verdict] = rules[position];
  const answer = rules.at(-1)[1];
  return {
    given,
    correct,
    verdict,
    rank: Math.min(position, rules.length - 2),
    distance: Math.abs(Math.log(Math.abs(given / answer))),
  };
}

// Of an entry's readings, take a right one; or else the one with the best hint; or else the nearest.
function bestReading(readings, rules) {
  const marked = readings.map((given) => markReading(given, rules));
  return marked.sort((x, y) => x.rank - y.rank || x.distance - y.distance)[0];
}

// With no separator for thousands, so that this number has only one reading.
function howItWasRead(given, per) {
  const number = String(Number(given.toPrecision(6))).replace(/^-/, "−");
  return `(Read as ${number}${per > 1 ? ` per ${per.toLocaleString("en")}` : ""}.)`;
}

// "RR = 5.57", "294 per group" and "9.6 deaths per 1000" are numbers with their names.
function withoutNames(entry) {
  const named = /^[a-z ]+=|\b(?:times|people|cases|deaths|children|(?:per|in each) (?:group|arm))\b/gi;
  return entry.replace(/percentage points?/i, "%").replace(named, "").replace(/^\s*([-−])\s+/, "$1");
}

for (const box of document.querySelectorAll("form.answer")) {
  const [input, output] = box.querySelectorAll("input, output");
  const show = (text, kind) => Object.assign(output, { textContent: text, className: kind });
  input.addEventListener("input", () => show("", ""));
  box.addEventListener("submit", (event) => {
    event.preventDefault();
    const per = Number(box.dataset.per);
    const readings = readingsOf(withoutNames(input.value), per);
    if (!readings.length) return show("Type a number, such as 2.5, or a fraction, such as 3/8.", "wrong");
    const { given, correct, verdict } = bestReading(readings, JSON.parse(box.dataset.rules));
    const asTyped = given === Number(input.value.replace("−", "-"));
    show(correct || asTyped ? verdict : `${verdict} ${howItWasRead(given, per)}`, correct ? "right" : "wrong");
  });
}

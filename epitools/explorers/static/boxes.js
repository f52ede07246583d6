// The text box for a number, in the explorers and in the calculator.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, press, properties = {}) {
  const made = element("button", { type: "button", ...properties }, text);
  made.addEventListener("click", press);
  return made;
}

// The readings of an entry that a box could hold. For a count of people, the book's own "1,200" stands.
function readingsFor({ accepts, per, people }, typed) {
  const all = readingsOf(typed, per);
  const readings = all.filter(accepts);
  return people && readings.length > 1 && all[0] > all[1] && typed.includes(",") ? [all[0]] : readings;
}

// `take` is given each entry's number, or null if it has none, or has two and the reader is being
// asked which. Returns a function that shows a number that was set some other way.
function makeNumberBox(box, rule, take) {
  const question = element("span", { className: "explorer-question", role: "group", hidden: true });
  box.parentElement.append(question);
  let value = null;

  function write(text) {
    box.value = text;
    fit();
  }

  // The style sheet makes room for this many characters.
  function fit() {
    box.style.setProperty("--letters", box.value.length);
    box.classList.toggle("explorer-long", box.value.length > 7);
  }

  // Each choice is a number, and its button's text.
  function ask(opening, choices) {
    const answer = (x) => () => {
      show(x);
      box.focus();
      take(x);
    };
    question.hidden = !choices.length;
    question.classList.toggle("explorer-either", choices.length > 1);
    question.ariaLabel = question.hidden ? "" : `Does “${box.value.trim()}” mean ${choices.map(([, text]) => text).join(" or ")}?`;
    question.replaceChildren(...(question.hidden ? [] : [opening, ...choices.map(([x, text]) => button(text, answer(x)))]));
  }

  // A phone's keypad has no %, so 7.5 for a risk may be 7.5%. And 0.95 for a level may be 95%.
  function asPercent() {
    const [x = NaN] = readingsOf(box.value);
    const percent = Number((rule.per === 100 ? 100 * x : x).toPrecision(12));
    return readingsOf(`${percent}%`, rule.per).slice(0, 1).filter(rule.accepts).map((meant) => [meant, `${percent}%`]);
  }

  function show(x) {
    value = x;
    write(writeNumber(x));
    ask("", []);
  }

  box.addEventListener("input", () => {
    const readings = readingsFor(rule, box.value);
    value = readings.length === 1 ? readings[0] : null;
    fit();
    if (readings.length > 1) ask("Which?", readings.map((x) => [x, String(Number(x.toPrecision(12)))]));
    else ask("Do you mean", readings.length ? [] : asPercent());
    take(value);
  });
  // On leaving, the box shows how it was read, unless that takes more room than "1 in 7" does.
  box.addEventListener("change", () => value !== null && String(value).length <= Math.max(8, box.value.length) && write(String(value)));
  return show;
}

// What the reader is being asked about an entry, if anything.
const openQuestion = (root) => root.querySelector(".explorer-either")?.ariaLabel;

// Tables that are too wide are set smaller, and then lose their rows' totals, before they must scroll.
function makeRoom(frame) {
  const steps = ["explorer-tight", "explorer-crowded"];
  frame.classList.remove(...steps);
  for (const step of steps) if (frame.scrollWidth > frame.clientWidth) frame.classList.add(step);
}

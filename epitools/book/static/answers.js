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

// An exercise's box holds the verdicts of `check`, each with the range of answers that earns it.
for (const box of document.querySelectorAll("form.answer")) {
  const [input, output] = box.querySelectorAll("input, output");
  const show = (text, kind) => Object.assign(output, { textContent: text, className: kind });
  input.addEventListener("input", () => show("", ""));
  box.addEventListener("submit", (event) => {
    event.preventDefault();
    const rules = JSON.parse(box.dataset.rules);
    const marked = readingsOf(input.value, Number(box.dataset.per ?? 1)).map((given) => {
      const [, , correct, verdict] = rules.find(([low, high]) => low <= given && given <= high);
      return { given, correct, verdict };
    });
    if (!marked.length) return show("Type a number, such as 2.5, or a fraction, such as 3/8.", "wrong");
    const { given, correct, verdict } = marked.find((x) => x.correct) ?? marked[0];
    show(verdict + (!correct && marked.length > 1 ? ` (Read as ${given}.)` : ""), correct ? "right" : "wrong");
  });
}

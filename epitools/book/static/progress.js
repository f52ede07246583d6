// Keeps the reader's answers and choices, puts them back, and marks each chapter in the contents.

(() => {
  const store = window.epitoolsStore;
  const own = JSON.parse(document.getElementById("page-tasks").textContent);
  // The list may be another edition's, from the browser's cache. This page knows itself best.
  const chapters = (window.epitoolsTasks ?? []).map((x) => (x.page === own.page ? { ...x, ...own } : x));
  const panel = document.querySelector(".reader-progress");
  const choicesOf = (contents, page) => store.part(contents, "pages", page, "choices");
  const answersOf = (contents, page) => store.part(contents, "pages", page, "answers");
  const textOf = (answer) => (typeof answer?.text === "string" ? answer.text : "");

  // The contents

  function score(contents, { page, questions, exercises }) {
    const [choices, answers] = [choicesOf(contents, page), answersOf(contents, page)];
    const tasks = [
      ...questions.map(({ key, choices: offered, right }) => ({
        tried: offered.includes(choices[key]),
        right: choices[key] === right,
      })),
      ...Object.entries(exercises).map(([number, accepted]) => ({
        tried: textOf(answers[number]) !== "",
        right: answers[number]?.accepted === accepted,
      })),
    ];
    const right = tasks.filter((x) => x.tried && x.right).length;
    return { begun: tasks.some((x) => x.tried), done: right === tasks.length, right, total: tasks.length };
  }

  function span(className, textContent) {
    return Object.assign(document.createElement("span"), { className, textContent });
  }

  function mark({ done, right, total }) {
    const element = span(done ? "progress-mark progress-done" : "progress-mark", "");
    const sign = span("", done ? "✓" : `${right}/${total}`);
    sign.setAttribute("aria-hidden", "true");
    element.title = done ? "Done" : `Begun: ${right} of ${total} right`;
    element.append(sign, span("visually-hidden", ` (${element.title})`));
    return element;
  }

  function linksTo({ page, address }) {
    const path = new URL(address, store.folder).pathname;
    const links = document.querySelectorAll(".bd-docs-nav li > a, .toctree-wrapper li > a");
    // The link to the page itself is "#", whatever address the reader came by.
    const isHere = page === own.page;
    return [...links].filter((x) => (x.getAttribute("href") === "#" ? isHere : x.pathname === path && !x.hash));
  }

  function showProgress() {
    const contents = store.read();
    for (const old of document.querySelectorAll(".progress-mark")) old.remove();
    let done = 0;
    for (const chapter of chapters) {
      const result = score(contents, chapter);
      if (result.done) done += 1;
      if (result.begun) for (const link of linksTo(chapter)) link.append(mark(result));
    }
    if (!panel) return;
    panel.hidden = chapters.length === 0;
    const count = `${done} of ${chapters.length} ${chapters.length === 1 ? "chapter" : "chapters"} done`;
    panel.querySelector("summary").textContent = store.trouble() ? "Answers are not being kept" : count;
    panel.querySelector("button").hidden = store.trouble() === "later";
    for (const note of panel.querySelectorAll("[data-trouble]")) note.hidden = note.dataset.trouble !== store.trouble();
  }

  function save(edit) {
    store.change(edit);
    showProgress();
    if (panel) panel.querySelector("[role=status]").textContent = "";
  }

  // The questions and the boxes. Each gives a function that makes it agree with the store.

  function keepQuestion(question, { key, choices }) {
    const buttons = [...question.querySelectorAll("input[type=radio]")];
    // The browser's own memory goes by position, which another edition may have changed.
    for (const button of buttons) button.setAttribute("autocomplete", "off");
    question.addEventListener("change", ({ target }) => {
      save((contents) => (choicesOf(contents, own.page)[key] = choices[buttons.indexOf(target)]));
    });
    // This fires no event, so the reason appears and is not read aloud.
    return (contents) => {
      const chosen = choices.indexOf(choicesOf(contents, own.page)[key]);
      if (chosen === buttons.findIndex((button) => button.checked)) return;
      buttons.forEach((button, at) => (button.checked = at === chosen));
      question.querySelector("[role=status]")?.replaceChildren();
    };
  }

  // A drill's answer is kept like an exercise's, but does not count towards the chapter's tick.
  function nameOf(box) {
    return box.dataset.exercise ?? `drill-${box.dataset.drill}`;
  }

  function acceptedIn(box) {
    return box.querySelector("output.right") ? own.exercises[box.dataset.exercise] : undefined;
  }

  function keepBox(box) {
    const [input, output, number] = [box.querySelector("input"), box.querySelector("output"), nameOf(box)];
    const isChecked = () => output.matches(".right, .wrong");
    let restoring = false;

    function record() {
      if (restoring) return;
      const answer = { text: input.value, checked: isChecked(), accepted: acceptedIn(box) };
      save((contents) => {
        const answers = answersOf(contents, own.page);
        if (answer.text.trim()) Object.assign(store.part(answers, number), answer);
        else delete answers[number];
      });
    }

    for (const type of ["input", "submit"]) {
      // Only a verdict that the reader has just asked for is read aloud.
      box.addEventListener(type, () => output.setAttribute("aria-live", restoring ? "off" : "polite"), { capture: true });
      box.addEventListener(type, record);
    }
    box.addEventListener("focusin", () => output.setAttribute("aria-live", "polite"));
    if (input.value) record(); // Typed before this script arrived.

    return (contents) => {
      const answer = answersOf(contents, own.page)[number];
      const [text, checked] = [textOf(answer), textOf(answer) !== "" && answer.checked === true];
      if (text === input.value && checked === isChecked()) return;
      restoring = true;
      input.value = text;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      if (checked) box.dispatchEvent(new Event("submit", { bubbles: true, cancelable: true }));
      restoring = false;
    };
  }

  const restorers = [
    ...[...document.querySelectorAll("fieldset.question")].map((x, at) => keepQuestion(x, own.questions[at])),
    ...[...document.querySelectorAll("form.answer")].map(keepBox),
  ];

  function restore() {
    const contents = store.read();
    for (const restorer of restorers) restorer(contents);
    showProgress();
  }

  // This edition may mark an answer differently from the one in which it was given.
  function markAgain() {
    for (const box of document.querySelectorAll("form.answer[data-exercise]")) {
      const number = box.dataset.exercise;
      const answer = answersOf(store.read(), own.page)[number];
      const accepted = acceptedIn(box);
      if (textOf(answer) && answer.accepted !== accepted) {
        save((contents) => (store.part(answersOf(contents, own.page), number).accepted = accepted));
      }
    }
  }

  // Firefox gives each file a store of its own, and a page has no way to ask whether that is so.
  const byPage = location.protocol === "file:" && navigator.userAgent.includes("Firefox/");
  if (panel) panel.querySelector(".progress-by-page").hidden = !byPage;

  panel?.querySelector("button").addEventListener("click", () => {
    const where = byPage ? "on this page" : "in every chapter";
    if (!confirm(`Clear your answers and choices ${where}? This cannot be undone.`)) return;
    store.change((contents) => (contents.pages = {}));
    restore();
    panel.querySelector("[role=status]").textContent = "Your answers have been cleared.";
  });

  restore();
  markAgain();
  store.watch(restore);
})();

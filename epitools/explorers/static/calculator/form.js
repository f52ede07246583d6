// The calculator's form: its actions, their undoing, and its messages.

// The second click of a double click or tap does nothing, whatever has moved beneath it.
function ignoreSecondTaps(root, selector) {
  let last = -Infinity;
  function judge(event) {
    const isSecond = event.detail > 1 || event.pointerType === "touch";
    if (isSecond && event.timeStamp - last < 500) {
      event.preventDefault();
      event.stopPropagation();
    } else last = event.target.closest(selector) ? event.timeStamp : -Infinity;
  }
  root.addEventListener("click", judge, true);
}

async function mountCalculator(root, onChange) {
  const model = JSON.parse(root.querySelector("script").textContent);
  const { start, examples, neutral, limits } = model;
  const live = root.querySelector(".explorer-live");
  const one = (selector) => live.querySelector(selector);
  const all = (selector) => [...live.querySelectorAll(selector)];
  const [outputs, rules] = [await compileProgram(model.program), labelRules(model.words)];
  const book = root.closest(".bd-article") ? (document.documentElement.dataset.content_root ?? "") : undefined;
  const ofKind = (kind) => ({ kind, example: examples[kind], neutral: neutral[kind], limits, rules });

  // The data of every kind, of which `data` is the one on show; and what each step has replaced.
  const kinds = structuredClone({ ...examples, [start.kind]: start });
  const steps = [];
  let [data, report, typingIn] = [kinds[start.kind], null, null];

  function calculate() {
    const fault = openQuestion(live) ?? problemWith(data);
    report = fault ? null : reportOn(data, outputs, model);
    const verdict = one(".calculator-verdict");
    if (verdict.textContent !== (fault ?? report.said)) verdict.textContent = fault ?? report.said;
    verdict.dataset.kind = report?.kind ?? "fault";
    one(".calculator-results").replaceChildren(...(report?.sections ?? []).map((x) => tableOf(x, book)));
    one(".explorer-notices").replaceChildren(...(report?.notes ?? []).map(cautionOf));
    for (const copy of all("[data-copy]")) copy.disabled = Boolean(fault);
    one("[data-action=undo]").disabled = !steps.length;
    one("[name=level]").ariaInvalid = data.level === null;
    refreshTables(live, data);
  }

  function build() {
    const pairs = data.kind === "pairs";
    one(".calculator-grids").replaceChildren(...data.cells.map((_, j) => stratumOf(data, j, { limits, edit, remove })));
    for (const name of ["kind", "design"]) one(`[name=${name}]`).value = data[name];
    showLevel(data.level);
    one("[name=design]").disabled = data.kind === "rates";
    one("[data-action=add]").hidden = pairs || data.cells.length === limits.strata;
    one("[data-action=columns]").hidden = data.kind === "rates";
    one("[data-action=turn]").hidden = data.kind !== "table";
    one("[data-action=rows]").textContent = pairs ? "Swap members" : "Swap rows";
    one("[data-action=columns]").textContent = pairs ? "Swap levels" : "Swap columns";
    calculate();
  }

  // A link holds the kind on show. The others are `kept`, for a reload.
  const state = () => structuredClone({ loaded: 0, values: data, kept: Object.values(kinds).filter((x) => x !== data).map(asFields) });
  function use(next) {
    data = kinds[next.kind] = next;
    typingIn = null;
    build();
    onChange(state());
  }

  // One step, which can be undone.
  function replace(next) {
    steps.push(structuredClone(kinds[next.kind]));
    use(next);
  }

  function changed(change) {
    const next = structuredClone(data);
    change(next);
    return next;
  }

  // All that is typed in a box, until another is used, is one step.
  function edit(box, change) {
    if (box !== typingIn) steps.push(structuredClone(data));
    typingIn = box;
    const plain = withoutExample(data, ofKind(data.kind)).labels;
    change(data);
    if (box.dataset.cell && !holdsExample(data, examples[data.kind])) data.labels = plain;
    one(".calculator-message")?.remove();
    calculate();
    onChange(state());
  }

  const boxAt = (j, k) => one(`[data-cell="[${Math.min(j, data.cells.length - 1)},${k}]"]`);
  function undo() {
    if (!steps.length) return;
    const cell = document.activeElement.dataset.cell;
    use(steps.pop());
    (cell ? boxAt(...JSON.parse(cell)) : one(steps.length ? "[data-action=undo]" : "[data-action=clear]")).focus({ preventScroll: true });
  }

  // A message, with its buttons. There is one at a time, and the next change removes it.
  function message(role, text, buttons) {
    one(".calculator-message")?.remove();
    const words = element("p", { id: `calculator-message-${Math.random()}` }, text);
    return element("div", { className: "calculator-message", role }, words, ...buttons);
  }

  // For a change that took the focus away: the message takes it, and so is read aloud.
  function tell(text, place) {
    const note = Object.assign(message("status", text, [button("Undo", undo)]), { tabIndex: -1 });
    place(note);
    note.focus({ preventScroll: true, focusVisible: false });
  }

  function remove(j) {
    const name = data.strata[j];
    replace(changed(({ cells, strata }) => [cells, strata].forEach((list) => list.splice(j, 1))));
    tell(`Removed ${quoted(name)}.`, (note) => one(".calculator-grids").insertBefore(note, one(`[data-stratum="${j}"]`)));
  }

  // `given` is what the reader has settled, by the buttons of earlier messages about this paste.
  function paste(text, j, k, given = {}) {
    const kind = given.kind ?? data.kind;
    const stratum = kind === data.kind && !given.replace ? j : 0;
    const again = (applied) => ([words, more]) =>
      button(words, () => {
        if (applied) use(steps.pop());
        paste(text, applied ? stratum : j, k, { ...given, ...more });
      });
    let note;
    try {
      const done = pasteInto(kinds[kind], text, { ...ofKind(kind), stratum, cell: k, given });
      replace(done.data);
      note = message("status", done.message, [button("Undo", undo), ...done.choices.map(again(true))]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      note = message("alert", `That could not be pasted, because ${error.message}.`, error.choices.map(again(false)));
    }
    const box = boxAt(note.role === "alert" ? j : stratum, k);
    box.closest("[data-stratum]").append(note);
    box.setAttribute("aria-describedby", note.firstChild.id);
    note.scrollIntoView({ block: "nearest", behavior: "instant" });
    box.focus();
  }

  one(".calculator-grids").addEventListener("paste", (event) => {
    const [text, { target }] = [event.clipboardData.getData("text/plain"), event];
    const [stratum, cell] = [target.closest("[data-stratum]"), target.dataset.cell];
    // One number replaces the whole count, wherever the cursor is. A line of words may be a label.
    if (cell && readingsOf(text).length && !/[\t\n]/.test(text.trim())) {
      event.preventDefault();
      target.value = text.trim();
      typingIn = null;
      return target.dispatchEvent(new Event("input"));
    }
    const isBlock = /[\t\n]/.test(text.trim()) || (cell && /\d[ ;,|]+\d/.test(text));
    if (!stratum || !isBlock) return;
    event.preventDefault();
    paste(text, Number(stratum.dataset.stratum), cell ? JSON.parse(cell)[1] : 0);
  });

  const rearrange = (cells, labels) => replace({ ...structuredClone(data), cells: rearranged(data.cells, cells), labels: labels.map((k) => data.labels[k]) });
  const actions = {
    undo,
    add() {
      replace(changed(addStratum));
      boxAt(data.cells.length - 1, 0).focus();
    },
    clear() {
      const { labels } = withoutExample(data, ofKind(data.kind));
      replace({ ...structuredClone(data), labels, cells: data.cells.map(() => [null, null, null, null]) });
      tell("Cleared the counts.", (note) => one(".calculator-grids").append(note));
      boxAt(0, 0).focus();
    },
    rows: () => (data.kind === "pairs" ? rearrange(ORDERS.turn, [1, 0, 2, 3, 4, 5]) : rearrange(ORDERS.rows, [0, 1, 3, 2, 4, 5])),
    columns: () => (data.kind === "pairs" ? rearrange(ORDERS.levels, [0, 1, 3, 2, 5, 4]) : rearrange(ORDERS.columns, [0, 1, 2, 3, 5, 4])),
    turn: () => rearrange(ORDERS.turn, [1, 0, 4, 5, 2, 3]),
  };
  for (const action of all("[data-action]")) action.addEventListener("click", actions[action.dataset.action]);
  ignoreSecondTaps(live, ".calculator-stratum button, .calculator-message button, [data-action=clear]");
  live.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.key !== "z" || !steps.length) return;
    event.preventDefault();
    undo();
  });

  const [levelBox, designBox] = [one("[name=level]"), one("[name=design]")];
  const showLevel = makeNumberBox(levelBox, { accepts: isLevel, per: 100 }, (x) => edit(levelBox, (now) => (now.level = x)));
  designBox.addEventListener("input", () => edit(designBox, (now) => (now.design = designBox.value)));
  one("[name=kind]").addEventListener("input", ({ target }) => use(kinds[target.value]));
  for (const copy of all("[data-copy]")) {
    copy.addEventListener("click", () => copyText(copy, ...(copy.dataset.copy === "table" ? forSpreadsheet(data, report) : [asPython(data)])));
  }

  function show(saved) {
    const next = saved?.values?.kind ? saved.values : start;
    if (!live.hidden && JSON.stringify(next) === JSON.stringify(data)) return;
    for (const other of (saved?.kept ?? []).map((fields) => fromFields(fields, model))) kinds[other.kind] = other;
    if (!live.hidden) steps.push(kinds[next.kind]);
    data = kinds[next.kind] = structuredClone(next);
    typingIn = null;
    live.hidden = false;
    build();
  }

  return {
    start: show,
    show,
    state,
    write: ({ values }) => asFields(values),
    read: (fields) => ({ loaded: 0, values: fromFields(fields, model) }),
    close() {},
  };
}

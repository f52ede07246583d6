// Binds an explorer's inputs and text to the signals of its Vega chart. All the arithmetic is in
// the chart's specification and its program, which Python writes.

async function embedChart(element, spec) {
  const plain = { actions: false, defaultStyle: false, tooltip: false, hover: false };
  return (await window.epitoolsVega(element, spec, { mode: "vega", renderer: "svg", ...plain })).view;
}

async function mountExplorer(root, onChange) {
  const { spec, controls, states, program, computed } = JSON.parse(root.querySelector("script").textContent);
  const live = root.querySelector(".explorer-live");
  const all = (selector) => [...live.querySelectorAll(selector)];
  const [chart, picture] = all(".explorer-chart, .explorer-picture");
  const [presets, slots, labelled] = ["[data-preset]", "[data-text]", "[data-label]"].map(all);
  const [panels, announcer, complaint] = all(".explorer-panels, .explorer-announcer, .explorer-notices p");
  const names = Object.keys(controls);
  const [values, displays] = [{}, {}];
  const view = await embedChart(picture.querySelector("[aria-hidden]"), spec);
  const outputs = await compileProgram(program);
  const run = () => outputs((name) => view.signal(name));
  // Data that are set from Python bring labels, which last until an example is loaded.
  let [loaded, labels] = [0, {}];

  function accepts(name, value) {
    const { low, high, whole } = controls[name];
    return value !== null && value >= low && value <= high && (!whole || value % 1 === 0);
  }

  // A bad entry becomes null here and NaN in the chart, where it spoils only what depends on it.
  function set(name, value, source) {
    values[name] = accepts(name, value) ? value : null;
    view.signal(name, values[name] ?? NaN);
    displays[name]?.(values[name], source);
  }

  function move(name, value, source) {
    const { high, partner, clears } = controls[name];
    set(name, value, source);
    if (partner && values[name] !== null) set(partner, high - values[name]);
    if (clears) set("drawn", 0);
    changed();
  }

  function load(index, changes = {}) {
    loaded = index;
    labels = Object.fromEntries(Object.entries(changes).filter(([name]) => !names.includes(name)));
    for (const [name, value] of Object.entries({ ...states[index].values, ...changes })) {
      if (names.includes(name)) set(name, value);
      else view.signal(name, value);
    }
  }

  async function draw() {
    const work = run();
    for (const name of computed) view.signal(name, work[name]());
    await view.runAsync();
    for (const slot of slots) {
      const text = (slot === complaint && openQuestion(live)) || view.signal(slot.dataset.text);
      if (slot.textContent !== text) slot.textContent = text;
    }
    makeRoom(panels);
    for (const element of labelled) element.setAttribute("aria-label", view.signal(element.dataset.label));
    for (const handle of all("[data-handle]")) {
      const [x, y] = view.signal(handle.dataset.place);
      handle.hidden = !Number.isFinite(x + y);
      if (handle.hidden) continue;
      handle.style.cssText = `left:${(100 * x) / view.width()}%;top:${(100 * y) / spec.height}%`;
      handle.setAttribute("aria-valuenow", values[handle.dataset.handle]);
    }
    for (const button of presets.filter((button) => button.value > 0)) {
      const preset = states[button.value].values;
      const showing = names.every((name) => !displays[name] || controls[name].kept || preset[name] === values[name]);
      button.setAttribute("aria-pressed", showing);
    }
  }

  const state = () => ({ loaded, values: { ...labels, ...values } });
  function changed() {
    onChange(state());
    draw();
    clearTimeout(waiting);
    waiting = setTimeout(announce, 700);
  }

  // A screen reader hears the results that have changed, once the reader's hand has paused.
  const spoken = (readout) => [...readout.children].map((part) => part.textContent).filter(Boolean).join(", ");
  const results = () => [...all("[data-readout]").map(spoken), picture.querySelector("[role=img]").getAttribute("aria-label")];
  let [waiting, announced] = [0, []];
  function announce() {
    const now = results();
    const news = now.filter((text, k) => text !== announced[k]);
    announced = now;
    if (news.length) announcer.textContent = news.map((text) => text.replace(/\.?$/, ".")).join(" ");
  }

  for (const box of all("[role=spinbutton]")) {
    const [{ name }, track] = [box, box.nextElementSibling];
    const slide = makeSlider(track, controls[name], (value) => move(name, value, track));
    const rule = { ...controls[name], accepts: (value) => accepts(name, value) };
    const write = makeNumberBox(box, rule, (value) => move(name, value, box));
    displays[name] = (value, source) => {
      box.setAttribute("aria-invalid", value === null);
      box.ariaValueNow = value;
      if (source !== box) write(value);
      if (value !== null) slide(value, source !== track);
    };
    box.addEventListener("keydown", (event) => {
      const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!steps) return;
      event.preventDefault();
      move(name, stepped(controls[name], values[name] ?? 0, steps));
    });
  }
  for (const group of all("[data-choice]")) {
    const [name, radios, unique] = [group.dataset.choice, group.querySelectorAll("input"), Math.random()];
    for (const radio of radios) radio.name = unique;
    displays[name] = (value) => (radios[value].checked = true);
    group.addEventListener("input", ({ target }) => move(name, Number(target.value)));
  }
  for (const button of presets) {
    button.addEventListener("click", () => {
      const chosen = names.filter((name) => controls[name].kept && button.value > 0);
      load(Number(button.value), Object.fromEntries(chosen.map((name) => [name, values[name]])));
      changed();
    });
  }
  for (const button of all("[data-draw]")) {
    button.addEventListener("click", () => {
      const more = Number(button.dataset.draw);
      if (!values.drawn) set("seed", Math.floor(Math.random() * controls.seed.high));
      move("drawn", more && Math.min(values.drawn + more, controls.drawn.high));
    });
  }
  makeHandles(picture, { controls, values, move, path: (name) => run()[name](), width: () => view.width() });

  // The chart stays in view, so it shrinks until it leaves room for the controls.
  function fit() {
    if (!chart.clientWidth || matchMedia("print").matches) return;
    const stacked = getComputedStyle(chart).position === "sticky";
    const screen = document.documentElement.clientHeight;
    const room = stacked ? 0.52 * screen : screen - 64;
    const scale = Math.min(clamp(room / spec.height, 0.6, 1), chart.clientWidth / 300);
    root.style.setProperty("--pinned", `${stacked ? scale * spec.height : 0}px`);
    root.classList.toggle("explorer-typing", visualViewport.height * visualViewport.scale < 0.75 * screen);
    makeRoom(panels);
    const width = Math.round(chart.clientWidth / scale);
    if (width !== view.width()) return view.width(width) && draw();
  }
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));

  return {
    async start(saved) {
      load(saved?.loaded ?? 0, saved?.values);
      await draw();
      announced = results();
      live.hidden = false;
      await fit();
      observer.observe(chart);
      visualViewport.addEventListener("resize", fit);
    },
    state,
    show({ loaded: index = 0, values: others = {} } = {}) {
      const now = state().values;
      if (index === loaded && Object.keys({ ...now, ...others }).every((name) => others[name] === now[name])) return;
      load(index, others);
      draw();
    },
    // A state as the fields of a link, and back. A field that no control could hold is refused.
    write: ({ loaded, values }) => [
      ...(loaded ? [["example", states[loaded].name]] : []),
      ...names.map((name) => [name, String(values[name] ?? "")]),
    ],
    read(fields) {
      const { example = "", ...numbers } = Object.fromEntries(fields);
      const saved = { loaded: states.findIndex(({ name }) => name === example), values: {} };
      if (saved.loaded < 0) throw new Error(`there is no example called “${example}”`);
      for (const [name, text] of Object.entries(numbers)) {
        if (!names.includes(name)) throw new Error(`there is no control called “${name}”`);
        const blank = text === "" && live.querySelector(`[role=spinbutton][name=${name}]`);
        saved.values[name] = blank ? null : readNumber(text);
        if (!blank && !accepts(name, saved.values[name])) throw new Error(`“${text}” is not a value for ${name}`);
      }
      const merged = { ...states[saved.loaded].values, ...saved.values };
      for (const [name, { partner, high }] of Object.entries(controls)) {
        if (partner && merged[name] !== null && merged[partner] !== null && merged[name] + merged[partner] !== high) {
          throw new Error(`${name} and ${partner} must add up to ${high}`);
        }
      }
      return saved;
    },
    close() {
      clearTimeout(waiting);
      observer.disconnect();
      visualViewport.removeEventListener("resize", fit);
      view.finalize();
    },
  };
}

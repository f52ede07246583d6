// In Jupyter: ask the kernel for the markup, and for the scripts if this page lacks them. Neither
// is part of the widget's state, so neither is saved in the notebook. Only in the rendered book,
// which has no kernel, does the state bring them.

function render({ model, el }) {
  const view = Math.random();
  let explorer;

  function save(state) {
    model.set("_state", state);
    model.save_changes();
  }

  async function mount({ html, scripts, still }) {
    if (scripts) window.epitoolsMount ?? new Function(scripts)();
    // The still is a separate output, for exports and for a notebook that has no kernel.
    el.innerHTML = `${html}<style>[data-still="${still}"] { display: none; }</style>`;
    explorer = await window.epitoolsMount(el.firstElementChild, () => model.get("_state"), save);
  }

  // JupyterLab takes keys for its own commands, unless the focused element itself says otherwise.
  el.addEventListener("focusin", ({ target }) => (target.dataset.lmSuppressShortcuts = "true"));
  el.textContent = "The controls appear when the kernel is free.";
  model.on("msg:custom", (message) => message.view === view && mount(message));
  model.on("change:_state", () => explorer?.show(model.get("_state")));
  if (model.get("_page").html) mount(model.get("_page"));
  else model.send({ view, scripts: !window.epitoolsMount });
  return () => explorer?.close();
}

export default { render };

// A link to a glossary term shows its definition, on hover, on focus or on a tap.

(() => {
  const MARGIN = 8;
  // Time for the pointer to cross from a term to its definition, in milliseconds.
  const GRACE = 300;
  const root = new URL(document.documentElement.dataset.content_root, location.href);

  const entries = new Map();
  for (const glossary of window.GLOSSARIES ?? []) {
    const page = new URL(glossary.page, root);
    for (const entry of glossary.entries) {
      for (const anchor of entry.anchors) entries.set(new URL(`#${anchor}`, page).href, entry);
    }
  }

  let shown = null; // The link, and its box.
  let leaving;

  function makeBox(link, entry, id) {
    const box = Object.assign(document.createElement("div"), { className: "definition", hidden: true });
    box.innerHTML = `<div class="definition-term">${entry.term}</div><div id="${id}">${entry.definition}</div>`;
    box.append(Object.assign(document.createElement("a"), { href: link.href, textContent: "Open the glossary" }));
    // Addresses in a definition start from its own page.
    for (const name of ["href", "src"]) {
      for (const x of box.querySelectorAll(`[${name}]`)) x[name] = new URL(x.getAttribute(name), link.href);
    }
    // From the keyboard, the term's own link leads to all of these.
    for (const x of box.querySelectorAll("a")) x.tabIndex = -1;
    return box;
  }

  // Under the term, or over it if only there is room. Never on it, and never off the side.
  function place() {
    if (!shown) return;
    const { link, box } = shown;
    const term = link.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const bar = document.querySelector(".bd-header-article")?.getBoundingClientRect().bottom ?? 0;
    const above = term.bottom + box.offsetHeight > clientHeight && term.top - box.offsetHeight > bar;
    const left = Math.max(MARGIN, Math.min(term.left, clientWidth - box.offsetWidth - MARGIN));
    const top = above ? term.top - box.offsetHeight - 2 : term.bottom + 2;
    const origin = box.parentElement.getBoundingClientRect();
    Object.assign(box.style, { left: `${left - origin.left}px`, top: `${top - origin.top}px` });
  }

  function hide() {
    clearTimeout(leaving);
    if (shown) shown.box.hidden = true;
    shown = null;
  }

  function show(link, box) {
    hide();
    shown = { link, box };
    box.hidden = false;
    place();
    if (box.querySelector(".math:not(:has(mjx-container))")) window.MathJax?.typesetPromise?.([box]);
  }

  const layer = Object.assign(document.createElement("div"), { className: "definitions" });
  (document.querySelector("main") ?? document.body).prepend(layer);
  const resized = new ResizeObserver(place);

  document.querySelectorAll("article a:is(.std-term, :has(.std-term))").forEach((link, number) => {
    const entry = entries.get(link.href);
    if (!entry) return;
    const box = layer.appendChild(makeBox(link, entry, `definition-${number}`));
    link.setAttribute("aria-describedby", `definition-${number}`);
    resized.observe(box);

    for (const part of [link, box]) {
      part.addEventListener("pointerenter", (event) => {
        if (event.pointerType !== "touch") show(link, box);
      });
      part.addEventListener("pointerleave", (event) => {
        if (event.pointerType === "touch" || shown?.link !== link || link.matches(":focus-visible")) return;
        leaving = setTimeout(hide, GRACE);
      });
    }
    link.addEventListener("focus", () => link.matches(":focus-visible") && show(link, box));
    link.addEventListener("blur", () => shown?.link === link && !box.matches(":hover") && hide());
    // Pressing on the box would take the focus from the term, and so close it under the finger.
    box.addEventListener("pointerdown", (event) => event.pointerType === "touch" && event.preventDefault());

    // A finger cannot hover, so its tap opens and closes the definition, and does not leave the page.
    let touched = false;
    link.addEventListener("pointerdown", (event) => (touched = event.pointerType === "touch"));
    link.addEventListener("click", (event) => {
      if (!touched || event.detail === 0) return;
      event.preventDefault();
      if (shown?.link === link) hide();
      else show(link, box);
    });
  });

  // Not on pointerdown, which also starts a scroll.
  addEventListener("pointerup", ({ target }) => {
    if (shown && !shown.link.contains(target) && !shown.box.contains(target)) hide();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && hide(), { capture: true });
  addEventListener("resize", place);
})();

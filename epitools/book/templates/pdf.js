// What pdf.py asks of the bound book, before and between its printings.

// Waits for the mathematics, and returns whatever could not be drawn.
async function typeset() {
  await MathJax.startup.promise;
  await document.fonts.ready;
  const formulas = [...document.querySelectorAll("mjx-merror, .math:not(:has(mjx-math))")];
  const pictures = [...document.images].filter((image) => !image.naturalWidth);
  return [...formulas.map((x) => x.textContent), ...pictures.map((x) => x.src)];
}

// The MathML and the TeX of each formula.
function formulas() {
  return [...MathJax.startup.document.math].map((x) => [MathJax.startup.toMML(x.root), x.math]);
}

// Chromium tags only what holds real text, and MathJax draws each glyph from a style sheet.
function makeGlyphsText() {
  const glyphs = [...document.querySelectorAll("mjx-c:not(mjx-stretchy-h *, mjx-stretchy-v *)")].map((glyph) => {
    const { content, display, width, padding, fontFamily } = getComputedStyle(glyph, "::before");
    return { glyph, text: content.match(/^"(.+)"$/)?.[1], style: { display, width, padding, fontFamily } };
  });
  for (const { glyph, text, style } of glyphs.filter((x) => x.text)) {
    const span = Object.assign(document.createElement("span"), { textContent: text.replace(/\\(.)/g, "$1") });
    Object.assign(span.style, style, { whiteSpace: "pre" });
    glyph.classList.add("as-text");
    glyph.append(span);
  }
}

function nameFormulas(names) {
  makeGlyphsText();
  [...MathJax.startup.document.math].forEach(({ typesetRoot }, at) => {
    Object.assign(typesetRoot, { role: "figure", ariaLabel: names[at] });
    typesetRoot.querySelector("mjx-math").removeAttribute("aria-hidden");
  });
}

// Chromium does not draw the space at which a line breaks, so the tags would join the two words.
// It does draw one that is preserved.
function keepSpaces() {
  for (const block of document.querySelectorAll("article p:not(:has(br, pre, p, div))")) {
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    let last = null;
    while (walker.nextNode()) {
      const node = walker.currentNode;
      const afterSpace = !last || last.data.endsWith(" ");
      if (!node.parentElement.closest("mjx-container")) {
        node.data = node.data.replace(/[ \t\n]+/g, (_, at) => (at === 0 && afterSpace ? "" : " "));
      }
      if (node.data) last = node;
    }
    block.style.whiteSpace = "pre-wrap";
  }
}

function numberPages(places) {
  for (const slot of document.querySelectorAll("a .page")) {
    slot.textContent = places[slot.closest("a").hash.slice(1)] + 1;
  }
}

// For each anchor, the words of the first link to it. For a chapter, that is in the contents.
function linkWords() {
  const words = {};
  for (const link of document.querySelectorAll("a[href^='#']")) {
    words[link.hash.slice(1)] ||= link.dataset.title ?? link.textContent.trim().replace(/\s+/g, " ");
  }
  return words;
}

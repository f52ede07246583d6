// The switch that hides all code. It runs before the page is drawn, so that no code flashes by.
// The store keeps it as the setting "hideCode".

(() => {
  const store = window.epitoolsStore;
  const button = Object.assign(document.createElement("button"), { type: "button", role: "switch", className: "code-switch" });
  button.append(document.createElement("span"), "Hide code");

  function show() {
    const hidden = store.part(store.read(), "settings").hideCode === true;
    document.documentElement.classList.toggle("code-hidden", hidden);
    button.ariaChecked = String(hidden);
  }

  // The page changes its length, and the reader should stay at the paragraph that they were reading.
  function keepingPlace(change) {
    const lasting = [...document.querySelectorAll("article section > :is(p, h1, h2, h3, .math, .admonition, .quiz)")];
    const anchor = lasting.find((x) => x.getBoundingClientRect().bottom > button.getBoundingClientRect().bottom);
    const before = anchor?.getBoundingClientRect().top;
    change();
    if (anchor) scrollBy({ top: anchor.getBoundingClientRect().top - before, behavior: "instant" });
  }

  button.addEventListener("click", () => {
    const hide = button.ariaChecked !== "true";
    store.change((contents) => (store.part(contents, "settings").hideCode = hide));
    keepingPlace(show);
  });

  addEventListener("DOMContentLoaded", () => {
    if (document.querySelector("article .cell")) document.querySelector(".article-header-buttons")?.prepend(button);
  });
  show();
  store.watch(show);
})();

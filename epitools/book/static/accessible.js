// What the theme and its extensions leave out for a keyboard or a screen reader.

// Bootstrap's tooltips cannot be dismissed, and stay after a tap. The browser's own serve instead.
for (const control of document.querySelectorAll('[data-bs-toggle="tooltip"]')) {
  control.removeAttribute("data-bs-toggle");
  control.title ||= control.dataset.bsTitle ?? "";
}

Object.assign(document.getElementById("pst-primary-sidebar") ?? {}, { role: "region", ariaLabel: "The book" });
Object.assign(document.getElementById("pst-search-dialog") ?? {}, { ariaLabel: "Search" });

// Every solution's button has the same name, which does not say what it opens.
addEventListener("load", () => {
  for (const button of document.querySelectorAll(".admonition-title > .toggle-button")) {
    button.ariaLabel = button.parentElement.textContent.trim();
  }
});

// A table or a formula that scrolls sideways is a stop for the Tab key, so that the arrows move it.
{
  const boxes = [...document.querySelectorAll("article :is(.epitools, .math)")];

  function markIfScrolling(box) {
    for (const part of [box, ...box.querySelectorAll(":scope > mjx-container")]) {
      const scrolls = part.scrollWidth > part.clientWidth && getComputedStyle(part).overflowX === "auto";
      if (scrolls) part.tabIndex = 0;
      else part.removeAttribute("tabindex");
    }
  }

  const resized = new ResizeObserver((changes) => changes.forEach(({ target }) => markIfScrolling(target)));
  for (const box of boxes) resized.observe(box);
  document.fonts.addEventListener("loadingdone", () => boxes.forEach(markIfScrolling));
}

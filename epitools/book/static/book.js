// A notebook is saved, and not shown as text. Its script calls this function.
function saveNotebook(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

for (const link of document.querySelectorAll("a.btn-download-notebook-button")) {
  link.download = link.pathname.split("/").pop();
  link.removeAttribute("target");
  if (location.protocol !== "file:" || !link.pathname.includes("/_sources/chapters/")) continue;
  link.addEventListener("click", (event) => {
    event.preventDefault();
    document.head.append(Object.assign(document.createElement("script"), { src: `${link.href}.js` }));
  });
}

// "Back to top" floats over the text, where it would cover a control. The bar has room for it.
const backToTop = document.getElementById("pst-back-to-top");
if (backToTop) {
  backToTop.title = backToTop.ariaLabel = backToTop.lastChild.textContent.trim();
  backToTop.lastChild.remove();
  document.querySelector(".header-article-items__start")?.append(backToTop);
}

// Paper is white.
let screenTheme;
addEventListener("beforeprint", () => {
  screenTheme ??= document.documentElement.dataset.theme;
  document.documentElement.dataset.theme = "light";
});
addEventListener("afterprint", () => {
  document.documentElement.dataset.theme = screenTheme ?? document.documentElement.dataset.theme;
  screenTheme = undefined;
});

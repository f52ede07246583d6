// On a narrow screen the theme moves each sidebar into a drawer, and closes that on Escape or a tap
// outside. Here it also gets a button that closes it, and closes when a link is chosen.

for (const [side, name] of Object.entries({ primary: "Chapters", secondary: "Contents of this page" })) {
  const drawer = document.getElementById(`pst-${side}-sidebar-modal`);
  const opener = document.querySelector(`.${side}-toggle`);
  if (!drawer || !opener) continue;
  drawer.ariaLabel = opener.ariaLabel = opener.title = name;

  const bar = Object.assign(document.createElement("div"), { className: "drawer-bar" });
  bar.innerHTML = '<button aria-label="Close"><i class="fa-solid fa-xmark" aria-hidden="true"></i></button>';
  bar.firstChild.addEventListener("click", () => drawer.close());

  let linkChosen = false;
  drawer.addEventListener("click", ({ target }) => {
    linkChosen = Boolean(target.closest("a[href]"));
    if (linkChosen) drawer.close();
  });

  opener.addEventListener("click", () => {
    linkChosen = false;
    drawer.prepend(bar);
  });
  // This comes before the theme's own listener, which moves all that is left back to the sidebar.
  drawer.addEventListener("close", () => {
    bar.remove();
    if (!linkChosen) opener.focus({ preventScroll: true });
  });
}

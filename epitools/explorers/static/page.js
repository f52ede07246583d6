// In the book: bring every explorer to life, and keep their states in the address.
//
// The address is a stored format, so a link that worked must go on working. Version 1 is
//     #v=1&table.example=Cats&table.a=13&table.b=2163…
// where "table" is the explorer's function, with 2, 3… after it if the page has it again.
// It is all after the #, which a browser never sends to a server. What a link leaves out, such as the
// calculator's other kinds of data, is `kept` for a reload in the tab's own history.

const VERSION = "1";
const explorers = new Map();
const linked = (hash) => (/^#v=/.test(hash) ? hash : "");
let address = linked(location.hash) || history.state?.explorers || "";
const kept = history.state?.kept ?? {};
let [timer, written] = [0, -Infinity];

const fieldsOf = () => [...new URLSearchParams(address.slice(1))];

function stateOf(name, root, explorer) {
  const [version, ...fields] = fieldsOf();
  const own = fields.filter(([key]) => key.startsWith(`${name}.`));
  const notice = root.querySelector(".explorer-refusal");
  notice.textContent = "";
  try {
    if (version && version[1] !== VERSION) throw new Error("it was made by another edition of the book");
    if (own.length) return explorer.read(own.map(([key, text]) => [key.slice(name.length + 1), text]));
  } catch ({ message }) {
    notice.textContent = `The link could not be used, because ${message.slice(0, 120)}. These are the starting values.`;
  }
}

// The explorer that was touched last comes first, and a link opens on it.
function remember(name, root, state) {
  const [version, ...fields] = fieldsOf();
  const others = version?.[1] === VERSION ? fields.filter(([key]) => !key.startsWith(`${name}.`)) : [];
  const own = explorers.get(name).explorer.write(state).map(([key, text]) => [`${name}.${key}`, text]);
  address = `#${new URLSearchParams([["v", VERSION], ...own, ...others])}`;
  kept[name] = state.kept;
  root.querySelector(".explorer-refusal").textContent = "";
  // Safari allows about three changes of address a second.
  const write = () => {
    written = performance.now();
    history.replaceState({ kept }, "", address);
  };
  clearTimeout(timer);
  if (performance.now() - written > 350) write();
  else timer = setTimeout(write, written + 350 - performance.now());
}

function reveal() {
  const name = fieldsOf()[1]?.[0].split(".")[0];
  explorers.get(name)?.root.scrollIntoView({ behavior: "instant" });
}

// A chart is pinned below the theme's bar, whose height depends on the screen and on its buttons.
const bar = document.querySelector(".bd-header-article");
if (bar) new ResizeObserver(() => document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`)).observe(bar);

const mounting = [...document.querySelectorAll(".explorer")].map(async (root, at, roots) => {
  const earlier = roots.slice(0, at).filter((other) => other.dataset.name === root.dataset.name);
  const name = root.dataset.name + (earlier.length ? earlier.length + 1 : "");
  const saved = (explorer) => {
    explorers.set(name, { root, explorer });
    return { ...stateOf(name, root, explorer), kept: kept[name] };
  };
  const explorer = await window.epitoolsMount(root, saved, (state) => remember(name, root, state));
  const link = root.querySelector(".explorer-link");
  link.hidden = false;
  link.addEventListener("click", () => {
    remember(name, root, explorer.state());
    copyText(link, new URL(address, location.href).href);
  });
});

Promise.all(mounting).then(() => {
  if (linked(location.hash) && performance.getEntriesByType("navigation")[0]?.type === "navigate") reveal();
  addEventListener("hashchange", () => {
    clearTimeout(timer);
    // A link to a section takes over the address. The history keeps the states for a reload.
    if (!linked(location.hash)) return history.replaceState({ explorers: address, kept }, "");
    if (location.hash === address) return;
    address = location.hash;
    for (const [name, { root, explorer }] of explorers) explorer.show(stateOf(name, root, explorer));
    reveal();
  });
});

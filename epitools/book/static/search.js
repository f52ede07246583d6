// On the search page: rank what Sphinx finds, and quote the passage that each result matches.

// The words that make a question of a query.
const ASKING = /^(an|calculate|can|define|do|does|explain|how|i|me|my|should|versus|vs|what|when|which|why|you)$/i;

// Sphinx's search takes this in place of its own way to split a query into words.
function splitQuery(query) {
  const words = query
    .replace(/\b(2|two)[\s-]*(x|×|\*|by)[\s-]*(2|two)\b/gi, "2x2")
    .replace(/(?<=\d)×(?=\d)/g, "x")
    .replace(/['’]s\b/g, "")
    .replace(/(?<=(standard|random|general|summar|categor|dichotom)i)s(?=e|ing|ation)/gi, "z")
    .split(/[^\p{Letter}\p{Number}_]+/u)
    .filter((word) => word);
  const meant = words.filter((word) => !ASKING.test(word));
  return meant.length ? meant : words;
}

document.addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const stemmer = new Stemmer();
  const known = new Map();
  const stem = (word) => known.get(word) ?? known.set(word, stemmer.stemWord(word)).get(word);
  const keywords = (text) => splitQuery(text.toLowerCase()).filter((word) => !stopwords.includes(word));
  const stems = (text) => keywords(text).map(stem);
  // "OR" is a term, although "or" is not worth searching for.
  const typed = query.trim().toLowerCase();
  const wanted = stems(query);

  // The share of a name that the query makes up, or 0 if the name lacks a word of it.
  function share(name) {
    const words = stems(name);
    if (name.toLowerCase() === typed) return 1;
    return wanted.length && wanted.every((word) => words.includes(word)) ? wanted.length / words.length : 0;
  }

  // How often a text has the query's words together, and how many of them it has at all.
  function uses(text) {
    const words = stems(text);
    return {
      together: words.filter((_, start) => wanted.every((word, k) => words[start + k] === word)).length,
      found: wanted.filter((word) => words.some((x) => x.startsWith(word))).length,
    };
  }

  // The grounds for a result, from the weakest to the strongest.
  const [SCATTERED, TOGETHER, HEADING, DEFINITION, ENTRY, TITLE, CODE] = [0, 1, 2, 3, 4, 5, 6];

  const defines = (passage) => passage.defines.some((name) => share(name) === 1);
  const entries = Object.values(SECTIONS).flatMap(Object.values).filter((x) => x.term && defines(x));
  const cited = new Set(entries.flatMap((entry) => entry.cites));

  function weigh([anchor, passage]) {
    const { together, found } = uses(passage.text);
    let grounds = together ? TOGETHER : SCATTERED;
    if (share(passage.heading)) grounds = HEADING;
    if (defines(passage)) grounds = passage.term ? ENTRY : DEFINITION;
    const verbatim = passage.heading.toLowerCase().includes(typed) ? 1 : 0;
    const strength = found + uses(passage.heading).found + verbatim + together / (together + 1);
    return { ...passage, anchor: passage.term ?? anchor, grounds, together, strength };
  }

  // The passage that a result names; or for a whole page, its top if that is what was asked for,
  // and otherwise its best passage.
  function passageFor(page, anchor) {
    const passages = SECTIONS[page] ?? {};
    if (anchor) return anchor in passages ? weigh([anchor, passages[anchor]]) : undefined;
    const all = Object.entries(passages).map(weigh);
    if (!all.length) return undefined;
    const file = page.replace(/^.*\/\d*|\.html$/g, "");
    const named = Math.max(share(all[0].heading), share(file) === 1 ? 0.9 : 0);
    if (named) return { ...all[0], anchor: "", grounds: TITLE, together: 100 * named };
    const together = all.reduce((sum, passage) => sum + passage.together, 0);
    const [best] = all.toSorted((x, y) => y.grounds - x.grounds || y.strength - x.strength);
    const grounds = Math.max(best.grounds, cited.has(page) ? DEFINITION : SCATTERED);
    return { ...best, grounds, together, anchor: best === all[0] ? "" : best.anchor };
  }

  // A query such as "odds_ratio" or "epi.tabulate" asks for an object of the library.
  const objectName = /\w[_.]\w/.test(typed) ? `.${typed.replace(/^epi(tools)?\./, "")}` : null;

  Scorer.score = ([page, title, anchor, isObject, score]) => {
    if (isObject) return objectName && title.toLowerCase().endsWith(objectName) ? 1e4 * CODE - title.length : score - 1e4;
    const { grounds = SCATTERED, together = 0, strength = 0 } = passageFor(`${page}.html`, anchor.slice(1)) ?? {};
    if (grounds < TITLE && page === "appendices/bibliography") return -1;
    if (grounds < TITLE && page === "appendices/api") return -2;
    const isChapter = page.startsWith("chapters/");
    // Among titles the closest wins. On other grounds, any chapter comes before any appendix.
    const bonus = isChapter ? (grounds === TITLE ? 1 : 5000) : 0;
    return 1e4 * grounds + bonus + 10 * Math.min(together, 400) + (grounds === TITLE ? 0 : strength);
  };

  function excerpt(text) {
    // A stem is not always the start of its word: that of "study" is "studi".
    const starts = wanted.map((word) => word.replace(/(?<=...)i$/, ""));
    const places = [typed, ...starts].map((part) => text.toLowerCase().indexOf(part));
    const at = places.find((place) => place >= 0) ?? 0;
    const start = at < 90 ? 0 : text.indexOf(" ", at - 90) + 1;
    const end = text.indexOf(" ", start + 220);
    return `${start ? "… " : ""}${end < 0 ? text.slice(start) : `${text.slice(start, end)} …`}`;
  }

  const listed = new Set();
  function quote(item) {
    const link = item.querySelector("a");
    const [page, anchor] = link.getAttribute("href").split("#");
    const passage = passageFor(page, anchor);
    if (!passage) return;
    link.href = passage.anchor ? `${page}#${passage.anchor}` : page;
    if (listed.has(link.href)) return item.remove();
    listed.add(link.href);
    if (passage.anchor && (passage.term || !anchor)) link.append(` > ${passage.heading}`);
    if (!passage.text) return;
    const context = Object.assign(document.createElement("p"), { className: "context" });
    item.appendChild(context).textContent = passage.term ? passage.text : excerpt(passage.text);
    for (const word of keywords(query)) if (word.length > 1) _highlightText(context, word, "highlighted");
  }

  const results = document.getElementById("search-results");
  new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (node.nodeName === "LI") quote(node);
    }
    // Sphinx's count includes the repeats, and its advice is about categories that the book lacks.
    const summary = results.querySelector(".search-summary");
    const count = results.querySelectorAll("li").length;
    const said = count
      ? `Search finished, with ${count} ${count === 1 ? "result" : "results"}.`
      : "Search finished, with no results. Check the spelling, or try fewer words.";
    summary.role = "status";
    if (summary.textContent && summary.textContent !== said) summary.textContent = said;
  }).observe(results, { childList: true, subtree: true });
});

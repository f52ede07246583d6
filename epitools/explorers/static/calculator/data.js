// The calculator's data, and their fields in a link.
//
// Data have a kind, a design, a level, the four `cells` of each stratum, the `strata`'s names, and six
// `labels`: the exposure, the outcome, two rows and two columns. A link has the fields kind, design,
// level, counts (such as 43_11_3_18, four for each stratum), label0 to label5, and stratum0, stratum1…

const ORDERS = { rows: [2, 3, 0, 1], columns: [1, 0, 3, 2], turn: [0, 2, 1, 3], levels: [3, 2, 1, 0] };
const rearranged = (tables, order) => tables.map((cells) => order.map((k) => cells[k]));

const isTime = (kind, k) => kind === "rates" && k % 2 === 1;
const isCount = (kind, k, x, limits) => x >= 0 && x <= limits.count && (isTime(kind, k) || x % 1 === 0);
const isLevel = (x) => x >= 50 && x <= 99.9;

function addStratum(data) {
  let n = data.cells.length + 1;
  while (data.strata.includes(`Stratum ${n}`)) n++;
  data.cells.push([null, null, null, null]);
  data.strata.push(`Stratum ${n}`);
}

const holdsExample = (data, example) => data.cells.flat().some((x) => example.cells[0].includes(x));

// Data that still hold some of the example's counts, with plain labels in place of the example's.
function withoutExample(data, { example, neutral }) {
  const isTheirs = (...places) => holdsExample(data, example) && places.every((k) => example.labels.includes(data.labels[k]));
  const groups = [[0], [1], [2, 3], [2, 3], [4, 5], [4, 5]];
  return { ...data, labels: data.labels.map((text, k) => (isTheirs(...groups[k]) ? neutral[k] : text)) };
}

const asFields = ({ kind, design, level, cells, labels, strata }) => [
  ...Object.entries({ kind, design, level: String(level ?? ""), counts: cells.flat().join("_") }),
  ...labels.map((text, k) => [`label${k}`, text]),
  ...(cells.length > 1 ? strata.map((text, k) => [`stratum${k}`, text]) : []),
];

function fromFields(fields, { examples, designs, limits }) {
  const given = new Map(fields);
  const take = (name, otherwise) => {
    const text = given.get(name) ?? otherwise;
    given.delete(name);
    return text;
  };
  const kind = take("kind", "table");
  if (!Object.hasOwn(examples, kind)) throw new Error(`“${kind}” is not a kind of data`);
  const number = (text, accepts) => {
    if (text !== "" && !accepts(readNumber(text))) throw new Error(`“${text}” is out of range`);
    return text === "" ? null : readNumber(text);
  };
  const counts = take("counts", "___").split("_").map((text, k) => number(text, (x) => isCount(kind, k, x, limits)));
  const size = counts.length / 4;
  if (size % 1 || size > (kind === "pairs" ? 1 : limits.strata)) throw new Error("it has the wrong number of counts");
  const data = {
    kind,
    design: take("design", examples[kind].design),
    level: number(take("level", "95"), isLevel),
    cells: Array.from({ length: size }, (_, j) => counts.slice(4 * j, 4 * j + 4)),
    labels: examples[kind].labels.map((text, k) => take(`label${k}`, text)),
    strata: Array.from({ length: size }, (_, j) => take(`stratum${j}`, `Stratum ${j + 1}`)),
  };
  if (!designs.includes(data.design) || (kind === "rates" && data.design !== "cohort")) throw new Error(`“${data.design}” is not a design for these data`);
  if ([...data.labels, ...data.strata].some((text) => text.length > limits.label)) throw new Error("a label is too long");
  for (const name of given.keys()) throw new Error(`there is no field called “${name}”`);
  return data;
}

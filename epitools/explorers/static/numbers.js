// Numbers as people type them, for the explorers, the calculator and the exercises' boxes.
// A browser's own number box would read them by the browser's language.

// The decimal marks. The book's own is first; whichever is not the mark may set off thousands.
const DECIMAL_MARKS = [".", ","];

// Full-width digits and unusual spaces become plain. A footnote's "¹" must not become a digit.
function plainText(typed) {
  const narrowed = typed.replace(/[！-～]/g, (letter) => letter.normalize("NFKC"));
  return narrowed.replace(/[\u200b-\u200f\ufeff]/g, "").replace(/\s+/g, " ").trim();
}

// One number, given its decimal mark, or NaN. Digits are grouped in threes, or as in 1,20,000.
function numberWith(mark, typed) {
  const text = plainText(typed).replace(/^[−–]/, "-").replace(/(?<=\d)·(?=\d)/, mark === "." ? "." : "?");
  const [, sign, whole, decimals = "", power = ""] = text.match(`^([+-]?)([^${mark}eE]*)(?:[${mark}](\\d*))?([eE][+-]?\\d+)?$`) ?? [];
  if (!whole && !decimals) return NaN;
  const grouped = /^[1-9]\d{0,2}([.,'’ ])\d{3}(\1\d{3})*$|^[1-9]\d?(,\d\d)+,\d{3}$/.test(whole) && !power;
  if (!grouped && !/^\d*$/.test(whole)) return NaN;
  return Number(`${sign}0${whole.replace(/\D/g, "")}.${decimals}0${power}`) + 0;
}

// The 1,000 of "per 1,000" is a thousand however it is written.
function denominator(text) {
  const named = { cent: 100, hundred: 100, thousand: 1000, million: 1e6 };
  if (Object.hasOwn(named, text)) return named[text];
  return Math.max(...DECIMAL_MARKS.map((mark) => numberWith(mark, text) || 0)) || NaN;
}

// Every number that an entry could mean, with the book's own way of writing first. "1,875" gives
// 1875 and 1.875, "2,5" and "5/2" give 2.5, and text that is not a number gives none.
//
// `per` is what the wanted number is out of: 1 for a proportion, 100 for a percentage, 1000 for a
// rate per 1,000. Only with it are "7.5%", "1 in 7" and "9.6 per 1000" taken.
function readingsOf(typed, per) {
  const text = plainText(typed).toLowerCase().replace(/ ?%$| percent$/, " per 100").replace(/ ?‰$/, " per 1000");
  const share = text.match(/^(.+?) ?(?:in|per|out of) ?(.+?)(?: (?:people|births|(?:person[- ])?years?))?$/);
  const fraction = text.match(/^(.+)\/(.+)$/);
  const readings = DECIMAL_MARKS.flatMap((mark) => {
    if (share) return Number((((per ?? NaN) * numberWith(mark, share[1])) / denominator(share[2])).toPrecision(15));
    if (!fraction) return numberWith(mark, text);
    const value = numberWith(mark, fraction[1]) / numberWith(mark, fraction[2]);
    // Where a percentage is wanted, 1/4 may mean 25% or 0.25%.
    return per > 1 ? [value * per, value] : value;
  });
  return [...new Set(readings.filter(Number.isFinite))];
}

// A number that we wrote ourselves, as in a link, or NaN.
const readNumber = (text) => readingsOf(text)[0] ?? NaN;

// Text that `readNumber` reads back as the same number, or nothing for null.
function writeNumber(value) {
  const text = String(value ?? "");
  const bottom = text.length > 12 && value > 0 && [1, 3, 6, 7, 9].find((n) => Math.round(value * n) / n === value);
  return bottom > 1 ? `${Math.round(value * bottom)}/${bottom}` : text;
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

// A box has no table around it to tell what a mark means, so it takes only what has one reading.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

const isNumber = (text) => NUMBER.test(text) && Number.isFinite(Number(text));

/** Empty if the text is a number beyond doubt. */
export function adviceOn(text) {
  const pointed = text.replace(",", ".");
  if (MAYBE_THOUSANDS.test(text)) {
    const decimal = text.endsWith("0") ? Number(pointed) : `${pointed}0`;
    return `${text} can be read in two ways. Type ${text.replace(/[.,]/, "")} or ${decimal}.`;
  }
  if (isNumber(text)) return "";
  if (isNumber(pointed)) return `Type it with a decimal point: ${pointed}.`;
  if (text.endsWith("%")) return "Type it without a percent sign. As a chance, 5% is 0.05.";
  return "Type a plain number, such as 20000, 4.5 or 1e-4.";
}

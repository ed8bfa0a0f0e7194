// Colours that stay apart under colour blindness: Okabe and Ito's, and Paul Tol's muted set.

export const INK = "#17212e";
export const QUIET = "#566373";
export const GRID = "#e3e8ee";
export const BLUE = "#0072b2";
export const SKY = "#56b4e9";
export const ORANGE = "#e69f00";
export const RED = "#b83c00";

const OPERATORS = ["#332288", "#44aa99", "#aa4499", "#999933", "#88ccee", "#882255", "#ddcc77", "#117733"];

/** Each further round of the set is paler, so that no two operators have one colour. */
export function operatorColour(index) {
  const strength = 1 / (1 + 0.7 * Math.floor(index / OPERATORS.length));
  const paler = (hex) => Math.round(255 - strength * (255 - parseInt(hex, 16))).toString(16).padStart(2, "0");
  return OPERATORS[index % OPERATORS.length].replace(/\w\w/g, paler);
}

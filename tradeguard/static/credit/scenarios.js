// SPAN's scenarios: each move of the price with volatility up and then down, and then the two extreme moves.
const MOVES = ["Unchanged", "Up ⅓", "Down ⅓", "Up ⅔", "Down ⅔", "Up", "Down"];
export const SCENARIOS = [
  ...MOVES.flatMap((move) => [`${move}, volatility up`, `${move}, volatility down`]),
  "Extreme rise",
  "Extreme fall",
];

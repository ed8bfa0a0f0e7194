// A frame's drones and phones.

export const VERDICTS = ["met", "unmet", "starved", "idle"];

/** How many ask for a rate, among the phones or the drones if `ground` is 1 or 0. One with an empty queue does not. */
export function countAsking(operators, ground = null) {
  const counts = ({ drones }) => drones.verdict.filter((verdict, n) => VERDICTS[verdict] !== "idle" && (ground ?? drones.ground[n]) === drones.ground[n]);
  return operators.reduce((sum, own) => sum + counts(own).length, 0);
}

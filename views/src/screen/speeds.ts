/** The choices in the screen's speed menu. */

const FACTORS = [1 / 1000, 1 / 100, 1 / 10, 1 / 4, 1 / 2, 1, 2, 4];
const FULL_SPEED = 0;

/** The speeds to offer, slowest first, by steps a second. `clock` is among them, whatever launch.json chose. */
export function speeds(defaultClock: number, clock: number): Map<number, string> {
  const labels = new Map<number, string>();
  if (clock !== FULL_SPEED) labels.set(clock, `${clock} steps a second`);
  for (const factor of FACTORS) {
    const label = factor === 1 ? "Normal" : factor < 1 ? `1/${1 / factor} speed` : `${factor}× speed`;
    labels.set(Math.max(1, Math.round(defaultClock * factor)), label);
  }
  return new Map([...[...labels].sort(([a], [b]) => a - b), [FULL_SPEED, "Full speed"]]);
}

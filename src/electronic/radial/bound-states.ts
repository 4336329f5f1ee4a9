import { CalculationError } from '../../core/errors.js';
import { dotProduct, scaleInPlace } from '../../linalg/real-vector.js';
import { bisect } from '../../linalg/roots.js';
import { coreCharge, potentialOfWave } from './potential.js';
import { rowsWithin } from './radial-grid.js';
import { RadialHamiltonian } from './radial-hamiltonian.js';

export interface Shell {
  readonly n: number;
  readonly l: number;
}

export interface BoundState extends Shell {
  readonly energy: number;
  /** Normalized and positive near the origin. The vector ends where it has died away, or with the grid. */
  readonly vector: Float64Array;
}

const LETTERS = 'spdfghiklmnoqrtuvwxyz';

/** `3p`; past the alphabet, `30l22`. */
export function shellLabel({ n, l }: Shell): string {
  return `${n}${LETTERS[l] ?? `l${l}`}`;
}

export function parseShell(label: string): Shell | undefined {
  const match = /^(\d{1,3})(?:([a-z])|l(\d{1,3}))$/.exec(label.trim().toLowerCase());
  if (!match) return undefined;
  const l = match[3] === undefined ? LETTERS.indexOf(match[2]) : Number(match[3]);
  return l < 0 ? undefined : { n: Number(match[1]), l };
}

/**
 * The radius at which a state bound by `energy` in a Coulomb tail has decayed by about
 * exp(−decay): the turning point, and beyond it first an Airy and then an exponential tail.
 */
export function stateExtent(energy: number, tailCharge: number, decay: number): number {
  const kappa = Math.sqrt(-2 * energy);
  const effectiveN = tailCharge / kappa;
  return (2 * effectiveN + decay + 1.3 * Math.cbrt(effectiveN * decay * decay)) / kappa;
}

function rowsFor(hamiltonian: RadialHamiltonian, energy: number): number {
  const { grid, potential } = hamiltonian;
  // The margin covers a core in which the electron is not yet beyond its turning point.
  return rowsWithin(grid, stateExtent(energy, potential.tailCharge, 28) + potential.range / 4);
}

/** Bisects on log(−E) until the level is far nearer than any other, or finds that it is not bound. */
function bracketEnergy(hamiltonian: RadialHamiltonian, { n, l }: Shell): number | undefined {
  const liesBelow = (energy: number): boolean =>
    hamiltonian.countBelow(l, energy, rowsFor(hamiltonian, energy)) > n - l - 1;
  const { tailCharge } = hamiltonian.potential;
  // The level is most often that of the Coulomb tail alone.
  const hydrogenic = -((tailCharge / n) ** 2) / 2;
  const margin = 0.005 / n;
  if (
    tailCharge > 0 &&
    liesBelow(hydrogenic * (1 - margin)) &&
    !liesBelow(hydrogenic * (1 + margin))
  )
    return hydrogenic;
  let deep = -((coreCharge(hamiltonian.potential) / n) ** 2);
  let shallow = -Math.max((tailCharge / n) ** 2 / 4, 1e-3 / n ** 2);
  while (liesBelow(deep)) deep *= 4;
  while (!liesBelow(shallow)) {
    shallow /= 4;
    if (shallow > -1e-9) return undefined;
  }
  const isAbove = (log: number): boolean => liesBelow(-Math.exp(log));
  const ends = bisect(isAbove, Math.log(-shallow), Math.log(-deep), Math.log1p(0.01 / n));
  return -(Math.exp(ends[0]) + Math.exp(ends[1])) / 2;
}

/** The sign of a radial function's first lobe, where it first passes `floor`. */
export function innerSign(vector: Float64Array, floor = 1e-6): number {
  return Math.sign(vector.find((value) => Math.abs(value) > floor) ?? 1);
}

/**
 * The state with n − l − 1 nodes, in the potential that its partial wave feels, by bisection and
 * inverse iteration; `undefined` if it is not bound.
 */
export function boundStateOf(common: RadialHamiltonian, shell: Shell): BoundState | undefined {
  const { n, l } = shell;
  const own = potentialOfWave(common.potential, l);
  const hamiltonian = own === common.potential ? common : new RadialHamiltonian(common.grid, own);
  let energy = bracketEnergy(hamiltonian, shell);
  if (energy === undefined) return undefined;
  // Weighted towards the last lobe, so that it overlaps well with a state of any number of nodes.
  let vector: Float64Array = hamiltonian.grid.radius.slice(0, rowsFor(hamiltonian, energy));
  for (let pass = 0; pass < 30; pass++) {
    const next = hamiltonian.resolve(l, energy, vector);
    const square = dotProduct(next, next);
    const correction = dotProduct(next, vector) / square;
    vector = scaleInPlace(next, 1 / Math.sqrt(square));
    // The first pass keeps the shift, so that it cannot wander off to another level.
    if (pass === 0) continue;
    energy += correction;
    if (1 / Math.sqrt(square) < 1e-9 * Math.abs(energy) + 1e-11)
      return { n, l, energy, vector: scaleInPlace(vector, innerSign(vector)) };
  }
  throw new CalculationError(
    `the state ${shellLabel(shell)} did not converge. Refine numerics.grid, or leave it out.`,
  );
}

import { coulombPotential } from './model-potentials.js';
import type { CentralPotential } from './potential.js';
import { createRadialGrid, type GridSettings, rowsWithin } from './radial-grid.js';
import { RadialHamiltonian } from './radial-hamiltonian.js';

/** The solution may be followed this many times further out than it is wanted, to find such a place. */
const CONTINUATION = 4;
const RESCALE = 1e100;

/** The regular solution at the row where it was matched, as y = A sin(phase). */
interface Match {
  readonly row: number;
  /** A² sin κ, which is the same at every row. */
  readonly flux: number;
  readonly phase: number;
}

/**
 * Solves y(j+1) = d(j) y(j) − y(j−1) outwards, and stores Q y in `out`. It stops at the first row
 * from `leastRow` on where the wave is nearly free: with 2 cos κ = d, where (κ'/κ²)² + |κ''|/κ³ is
 * so small that κ gives the amplitude and the phase to about `tolerance`.
 * `undefined` means that the
 * wave never comes out from under the barrier.
 */
function integrateOutwards(
  hamiltonian: RadialHamiltonian,
  l: number,
  energy: number,
  leastRow: number,
  tolerance: number,
  out: Float64Array,
): Match | undefined {
  const last = hamiltonian.grid.size - 2;
  const { compactness } = hamiltonian.grid;
  let y = 1;
  let before = hamiltonian.originRatio(l);
  let j = 0;
  for (let previous = 0, earlier = 0; ; j++) {
    const a = hamiltonian.coefficient(j, l, energy);
    const q = 1 / (1 - compactness * a);
    const diagonal = 2 + 2 * a * q;
    if (j >= leastRow) {
      const sine2 = 1 - (diagonal * diagonal) / 4;
      const slope = diagonal - previous;
      const change = slope * slope + 2 * sine2 * Math.abs(slope - previous + earlier);
      if (j === last || (sine2 > 0 && change < 20 * tolerance * sine2 * sine2 * sine2)) break;
    }
    if (j < out.length) out[j] = q * hamiltonian.root[j] * y;
    const next = diagonal * y - before;
    // Where Numerov's q is negative, deep under the barrier, y alternates; that is no node.
    before = q < 0 ? -y : y;
    y = q < 0 ? -next : next;
    earlier = previous;
    previous = diagonal;
    if (Math.abs(y) > RESCALE) {
      y /= RESCALE;
      before /= RESCALE;
      for (let i = Math.min(j, out.length - 1); i >= 0; i--) out[i] /= RESCALE;
    }
  }

  const waveNumber = (row: number): number => {
    const a = hamiltonian.coefficient(row, l, energy);
    return Math.acos(1 + a / (1 - compactness * a));
  };
  const [inner, outer] = [waveNumber(j - 1), waveNumber(j)];
  if (!(inner > 0 && outer > 0)) return undefined;
  // Scaled by √sin κ, two neighbours are values of one sine, with the mean κ between them.
  const [first, second] = [before * Math.sqrt(Math.sin(inner)), y * Math.sqrt(Math.sin(outer))];
  const kappa = (inner + outer) / 2;
  const cosine = (second * Math.cos(kappa) - first) / Math.sin(kappa);
  return { row: j, flux: second * second + cosine * cosine, phase: Math.atan2(second, cosine) };
}

/**
 * Continuum states of the grid's own Hamiltonian, so that they are orthogonal to its bound states.
 * They are normalized to δ(E − E'), and go as √(2/πk) sin(kr + (Z/k) ln 2kr − lπ/2 + σ + δ).
 */
export class ScatteringStates {
  private readonly hamiltonian: RadialHamiltonian;
  /** The Coulomb tail alone, against which the short-range phase δ is measured. */
  private readonly tail?: RadialHamiltonian;
  private readonly leastRow: number;
  private readonly nothing = new Float64Array(0);

  /** @param rows how many points of each state are wanted. */
  constructor(
    private readonly potential: CentralPotential,
    settings: GridSettings,
    rows: number,
    private readonly tolerance: number,
  ) {
    const reach = Math.max(createRadialGrid(settings).radius[rows - 1], potential.range);
    const grid = createRadialGrid({
      ...settings,
      box: Math.max(
        CONTINUATION * reach,
        10 / Math.sqrt(tolerance) / Math.max(1, potential.tailCharge),
      ),
    });
    this.hamiltonian = new RadialHamiltonian(grid, potential);
    this.tail =
      potential.range > 0
        ? new RadialHamiltonian(grid, coulombPotential(potential.tailCharge))
        : undefined;
    this.leastRow = Math.max(rows, Math.min(grid.size - 2, rowsWithin(grid, reach)));
  }

  /** Fills `out` with the state (l, energy), in the grid's convention, and gives its δ. */
  fill(out: Float64Array, l: number, energy: number): number {
    const match = integrateOutwards(
      this.hamiltonian,
      l,
      energy,
      this.leastRow,
      this.tolerance,
      out,
    );
    const scale = match ? 1 / Math.sqrt(Math.PI * match.flux) : 0;
    for (let j = 0; j < out.length; j++) out[j] *= scale;
    if (!match || !this.tail) return 0;
    const reference = integrateOutwards(
      this.tail,
      l,
      energy,
      match.row,
      this.tolerance,
      this.nothing,
    );
    const own =
      reference?.row === match.row
        ? match
        : integrateOutwards(
            this.hamiltonian,
            l,
            energy,
            reference?.row ?? 0,
            this.tolerance,
            this.nothing,
          );
    return own && reference ? own.phase - reference.phase : 0;
  }

  /**
   * σ(l) − σ(l − 1), where σ(l) = arg Γ(l + 1 − iZ/k). The phase σ(0), which all waves share,
   * shows in no distribution.
   */
  coulombPhaseStep(l: number, energy: number): number {
    return -Math.atan2(this.potential.tailCharge, l * Math.sqrt(2 * energy));
  }
}

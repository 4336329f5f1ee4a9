import type { RadialHamiltonian } from '../../atom/radial-hamiltonian.js';
import { grownTo } from '../../kernels/grow.js';
import { type Kernels, LANES, type SweepFactors, type Waves } from '../../kernels/kernels.js';
import type { Integrator } from './settings.js';

type Complex = readonly [re: number, im: number];

/** exp(−ix) ≈ constant + Σ residue / (x − pole). Both have modulus 1 for real x. */
interface Approximant {
  readonly constant: number;
  readonly terms: readonly { readonly pole: Complex; readonly residue: Complex }[];
}

const ROOT3 = Math.sqrt(3);
const APPROXIMANTS: Record<Integrator, Approximant> = {
  // (1 − ix/2) / (1 + ix/2)
  'crank-nicolson': { constant: -1, terms: [{ pole: [0, 2], residue: [0, -4] }] },
  // (1 − ix/2 − x²/12) / (1 + ix/2 − x²/12): two Crank-Nicolson factors about shifted energies
  pade: {
    constant: 1,
    terms: [
      { pole: [ROOT3, 3], residue: [-6 * ROOT3, 6] },
      { pole: [-ROOT3, 3], residue: [6 * ROOT3, 6] },
    ],
  },
};

function squareRoot(re: number, im: number): Complex {
  const size = Math.sqrt(Math.hypot(re, im));
  const angle = Math.atan2(im, re) / 2;
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/**
 * exp(−i step (H0 − iW − energy)). With the initial state's energy taken off, that state gathers
 * no error in its phase, and the others' errors go by their distance from it.
 */
export class FreeStep {
  private readonly approximant: Approximant;
  private factors: SweepFactors;
  private step = NaN;
  private factorizedChannels = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly hamiltonian: RadialHamiltonian,
    private readonly absorber: Float64Array,
    private readonly energy: number,
    integrator: Integrator,
  ) {
    this.approximant = APPROXIMANTS[integrator];
    const { constant, terms } = this.approximant;
    const poles = terms.length === 1 ? 1 : 2;
    const direct = new Float64Array(2 * poles * hamiltonian.grid.size);
    this.factors = { poles, constant, direct, table: new Float64Array(0) };
  }

  /** @param l the l of each channel. */
  apply(waves: Waves, l: Int32Array, step: number): void {
    if (step !== this.step) {
      this.step = step;
      this.factorizedChannels = 0;
    }
    if (this.factorizedChannels < waves.channels) this.factorize(l, waves.channels);
    this.kernels.sweep(waves, this.factors);
  }

  /** Fills in the channels that are new. The root of each residue goes into Q and b. */
  private factorize(l: Int32Array, channels: number): void {
    const { hamiltonian, absorber, step } = this;
    const { size } = hamiltonian.grid;
    const rowLength = 4 * LANES * this.factors.poles;
    const length = Math.ceil(channels / LANES) * size * rowLength;
    this.factors = { ...this.factors, table: grownTo(this.kernels, this.factors.table, length) };
    const { table, direct, poles } = this.factors;

    this.approximant.terms.forEach(({ pole, residue }, k) => {
      const scale = squareRoot(residue[0] / step, residue[1] / step);
      const z: Complex = [this.energy + pole[0] / step, pole[1] / step];
      for (let j = 0; this.factorizedChannels === 0 && j < size; j++) {
        direct[2 * (j * poles + k)] = scale[0] * hamiltonian.direct[j];
        direct[2 * (j * poles + k) + 1] = scale[1] * hamiltonian.direct[j];
      }
      for (
        let group = Math.floor(this.factorizedChannels / LANES);
        LANES * group < channels;
        group++
      ) {
        const systems = hamiltonian.systems((lane) => ({
          l: l[Math.min(LANES * group + lane, channels - 1)],
          z,
          scale,
        }));
        const start = group * size * rowLength + 4 * LANES * k;
        this.kernels.factorize(
          hamiltonian,
          systems,
          absorber,
          size,
          table.subarray(start),
          rowLength,
        );
      }
    });
    this.factorizedChannels = channels;
  }
}

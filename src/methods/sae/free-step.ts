import { complex } from '../../core/complex.js';
import type { Pole, RadialHamiltonian } from '../../electronic/radial/radial-hamiltonian.js';
import type { WaveKernels, Resolvents, Waves } from '../../kernels/wave-types.js';
import type { Integrator } from './settings.js';

/** exp(−ix) ≈ constant + Σ residue / (x − z). Both have modulus 1 for real x. */
interface Approximant {
  readonly constant: number;
  readonly terms: readonly Pole[];
}

const ROOT3 = Math.sqrt(3);
const APPROXIMANTS: Record<Integrator, Approximant> = {
  // (1 − ix/2) / (1 + ix/2)
  'crank-nicolson': { constant: -1, terms: [{ z: complex(0, 2), residue: complex(0, -4) }] },
  // (1 − ix/2 − x²/12) / (1 + ix/2 − x²/12): two Crank-Nicolson factors about shifted energies
  pade: {
    constant: 1,
    terms: [
      { z: complex(ROOT3, 3), residue: complex(-6 * ROOT3, 6) },
      { z: complex(-ROOT3, 3), residue: complex(6 * ROOT3, 6) },
    ],
  },
};

/** The frequency with which a state that lies `gap` from the initial one beats against it. */
export function apparentFrequency(integrator: Integrator, gap: number, step: number): number {
  const x = gap * step;
  return (2 / step) * Math.atan2(x / 2, integrator === 'pade' ? 1 - (x * x) / 12 : 1);
}

/**
 * exp(−i step (H0 − iW − energy)). With the initial state's energy taken off, that state gathers
 * no error in its phase, and the others' errors go by their distance from it.
 */
export class FreeStep {
  private last?: { readonly l: Int32Array; readonly step: number; readonly sum: Resolvents };

  constructor(
    private readonly kernels: WaveKernels,
    private readonly hamiltonian: RadialHamiltonian,
    private readonly absorber: Float64Array,
    private readonly energy: number,
    private readonly integrator: Integrator,
  ) {}

  /** @param l the l of each channel. */
  apply(waves: Waves, l: Int32Array, step: number): void {
    if (this.last?.step !== step || this.last.l !== l)
      this.last = { l, step, sum: this.resolvents(l, step) };
    this.kernels.sweep(waves, this.hamiltonian, this.last.sum);
  }

  private resolvents(l: Int32Array, step: number): Resolvents {
    const { constant, terms } = APPROXIMANTS[this.integrator];
    const poles = terms.map(({ z, residue }): Pole => ({
      z: complex(this.energy + z.re / step, z.im / step),
      residue: complex(residue.re / step, residue.im / step),
    }));
    const systems = this.hamiltonian.systems(l, () => poles);
    return { poles: poles.length === 1 ? 1 : 2, constant, damping: this.absorber, systems };
  }
}

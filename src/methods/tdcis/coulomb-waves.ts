import { coulombPotential } from '../../electronic/atom/model-potentials.js';
import { createRadialGrid, type GridSettings } from '../../electronic/radial/radial-grid.js';
import { RadialInterpolation, STENCIL } from '../../electronic/radial/radial-interpolation.js';
import { ScatteringStates } from '../../electronic/radial/scattering.js';
import type { Backend } from '../../kernels/backend.js';
import { dotProduct } from '../../linalg/real-vector.js';

/** k × the step of Numerov's method, which then errs by 1e-5 in the amplitudes. */
const PHASE_PER_POINT = 0.25;

/** The regular Coulomb functions F at one radius, normalized to δ(E − E'). */
export class CoulombWaves {
  private readonly states: ScatteringStates;
  private readonly interpolation: RadialInterpolation;
  private readonly state: Float64Array;

  constructor(
    kernels: Backend,
    charge: number,
    radius: number,
    maxEnergy: number,
    tolerance: number,
  ) {
    const scale = Math.max(1, charge);
    const outerStep = PHASE_PER_POINT / Math.sqrt(2 * maxEnergy + scale);
    const settings: GridSettings = {
      stencil: 'numerov',
      innerStep: Math.min(outerStep, 0.03 / scale),
      outerStep,
      transition: Math.max(3 * Math.sqrt(scale) * (outerStep / 0.05) ** 1.5, 20 * outerStep),
      box: radius + 2 * STENCIL * outerStep,
    };
    this.states = new ScatteringStates(
      kernels,
      coulombPotential(charge),
      settings,
      settings.box,
      tolerance,
    );
    this.interpolation = new RadialInterpolation(createRadialGrid(settings)).moveTo(radius);
    this.state = new Float64Array(this.interpolation.first + STENCIL);
  }

  /** [l][F, F', σ − lπ/2] */
  at(energy: number, lMax: number): Float64Array {
    const { states, state } = this;
    const { first, values, slopes } = this.interpolation;
    const waves = new Float64Array(3 * (lMax + 1));
    for (let l = 0, phase = 0; l <= lMax; l++) {
      if (l > 0) phase += states.coulombPhaseStep(l, energy) - Math.PI / 2;
      const { scale } = states.fill(state, l, energy);
      waves.set(
        [scale * dotProduct(values, state, first), scale * dotProduct(slopes, state, first), phase],
        3 * l,
      );
    }
    return waves;
  }
}

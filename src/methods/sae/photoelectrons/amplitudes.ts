import type { Channels } from '../../../atom/channels.js';
import { type RadialGrid, speedRatio } from '../../../atom/radial-grid.js';
import { RadialInterpolation, STENCIL } from '../../../atom/radial-interpolation.js';
import type { ScatteringStates } from '../../../atom/scattering.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import type { WaveFunction } from '../wave-function.js';
import type { Crossed } from './surface-flux.js';

/** Weights about a grid point at which an integral ends: the trapezoid with two Euler-Maclaurin terms. */
const CUT = [1 - 11 / 1440, 1 + 41 / 720, 1 / 2, -41 / 720, 11 / 1440];

/** The sum over l ends after three in a row that have less than this share of it. */
const NEGLIGIBLE = 1e-9;

/** How many points of the scattering states the projection reads. */
export function rowsToProject(wave: WaveFunction, crossed?: Crossed): number {
  return crossed ? crossed.row + STENCIL : wave.rows;
}

/**
 * The amplitudes a(l, m) = (−i)^l exp(iσ + iδ) ⟨E l m|ψ⟩, with which dP/dE dΩ = |Σ a Y_lm|².
 *
 * With a surface, ψ has two parts. The part that has crossed gives the integral over time of the
 * flux (F u' − F' u) / 2i, for the scattering state F. The part still inside is projected on F at
 * once, which is the same as waiting for it forever (iSURF: Morales, Bredtmann and Patchkovskii,
 * J. Phys. B 49, 245001).
 */
export class Amplitudes {
  /** [channel][Re, Im] */
  readonly values: Float64Array;
  private readonly state: Float64Array;
  private readonly inside = new Float64Array(2);
  private readonly surface?: RadialInterpolation;

  constructor(
    private readonly states: ScatteringStates,
    private readonly grid: RadialGrid,
    private readonly wave: WaveFunction,
    readonly channels: Channels,
    private readonly initialL: number,
    private readonly crossed?: Crossed,
  ) {
    this.values = new Float64Array(2 * channels.l.length);
    this.state = new Float64Array(rowsToProject(wave, crossed));
    this.surface = crossed && new RadialInterpolation(grid).moveTo(grid.radius[crossed.row]);
  }

  /** Fills `values` at the `index`-th energy, for l up to `lMax` at most; the rest are zero. */
  compute(index: number, energy: number, lMax: number): void {
    const { states, state, inside, wave, channels, values, crossed } = this;
    const half = crossed ? speedRatio(this.grid, crossed.row, energy) / 2 : 0;
    values.fill(0);
    let total = 0;
    let lastNotable = this.initialL + 2;
    for (let l = 0, coulombPhase = 0; l <= Math.min(lMax, channels.lMax, lastNotable + 3); l++) {
      if (l > 0) coulombPhase += states.coulombPhaseStep(l, energy);
      const first = channels.countUpTo(l - 1);
      const end = channels.countUpTo(l);
      if (first === end) continue;
      const { scale, shift } = states.fill(state, l, energy);
      const phase = coulombPhase + shift - (l * Math.PI) / 2;
      const { value, slope } = this.cutAtSurface();
      for (let channel = first; channel < end; channel++) {
        if (channel < wave.channels) states.kernels.overlap(wave, channel, state, inside);
        else inside.fill(0);
        let re = inside[0];
        let im = inside[1];
        if (crossed) {
          const { u, slope: v } = crossed.integrals(channel);
          re += half * (value * v[2 * index + 1] - slope * u[2 * index + 1]);
          im -= half * (value * v[2 * index] - slope * u[2 * index]);
        }
        re *= scale;
        im *= scale;
        total += re * re + im * im;
        if (re * re + im * im >= NEGLIGIBLE * total) lastNotable = Math.max(l, lastNotable);
        values[2 * channel] = re * Math.cos(phase) - im * Math.sin(phase);
        values[2 * channel + 1] = re * Math.sin(phase) + im * Math.cos(phase);
      }
    }
  }

  /** Gives F and F' on the surface, if there is one, and then ends the state there. */
  private cutAtSurface(): { value: number; slope: number } {
    const { surface, crossed, state } = this;
    if (!surface || !crossed) return { value: 0, slope: 0 };
    const value = dotProduct(surface.values, state, surface.first);
    const slope = dotProduct(surface.slopes, state, surface.first);
    for (let j = crossed.row - 2, i = 0; j < state.length; j++, i++)
      state[j] *= i < CUT.length ? CUT[i] : 0;
    return { value, slope };
  }
}

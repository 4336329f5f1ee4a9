/** The photoelectrons' partial waves in each channel, from what has crossed the sphere. */
import type { Channels } from '../../../electronic/radial/channels.js';
import { coulombPhaseStep, regularWaves } from '../../../electronic/radial/coulomb-waves.js';
import { addFluxAmplitude, netOutflow } from '../../../electronic/radial/flux/surface-flux.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import { energyCount } from '../../../observables/photoelectrons/axes.js';
import type { ChannelFlux } from './flux.js';

/** The electrons that leave the ion in one channel. */
export interface ChannelEmission {
  readonly threshold: number;
  readonly waves: Channels;
  /** [energy][wave][Re, Im] of the a(l) with which dP/dE dΩ = |Σ a Y_lm|². */
  readonly amplitudes: readonly Float64Array[];
  readonly density: readonly number[];
  /** dP/dE of the Rydberg electrons beyond the sphere, at the energies 0, −step, −2 step, … */
  readonly rydberg: readonly number[];
}

/** a(l) = (−i)^l exp(iσ(l)) ∫ exp(iEt) (F u' − F' u) / 2i dt, with the Coulomb waves F and phases σ. */
export function emissionsOf(flux: ChannelFlux): ChannelEmission[] {
  const { model } = flux.stepper.wave;
  const { axes, radius, highestL } = flux.settings;
  const charge = model.target.species.charge + 1;
  const count = energyCount(axes);
  // An electron reaches the sphere if it is bound by less than charge/radius, or a little more if it tunnels.
  const below = Math.ceil(Math.min((2 * charge) / radius / axes.step, count / 4));
  const coulomb = Array.from({ length: count }, (_, k) =>
    regularWaves(charge, k * axes.step, radius, highestL(k * axes.step)),
  );
  const amplitude = new Float64Array(2);
  return Array.from(flux.crossed(below), ({ waves, integrals }, c) => {
    const amplitudes = coulomb.map(({ values, slopes }, k) => {
      const own = new Float64Array(2 * integrals.length);
      for (let l = 0, phase = 0; l < values.length; l++) {
        if (l > 0) phase += coulombPhaseStep(charge, k * axes.step, l) - Math.PI / 2;
        const wave = l - waves.l[0];
        if (wave < 0) continue;
        addFluxAmplitude(amplitude.fill(0), integrals[wave], below + k, values[l], slopes[l]);
        own[2 * wave] = amplitude[0] * Math.cos(phase) - amplitude[1] * Math.sin(phase);
        own[2 * wave + 1] = amplitude[0] * Math.sin(phase) + amplitude[1] * Math.cos(phase);
      }
      return own;
    });
    return {
      threshold: -model.orbitalOf(model.channels[c]).energy,
      waves,
      amplitudes,
      density: amplitudes.map((own) => dotProduct(own, own)),
      rydberg: Array.from({ length: below + 1 }, (_, k) =>
        integrals.reduce((sum, wave) => sum + netOutflow(wave, below - k), 0),
      ),
    };
  });
}

/** Linear between the points of a density that ends abruptly at the first, and so keeps its trapezoidal sum. */
function densityAt(values: readonly number[], position: number): number {
  const k = Math.floor(position);
  const at = (i: number): number => (values[i] ?? 0) / (i === 0 ? 2 : 1);
  return at(k) + (position - k) * (at(k + 1) - at(k));
}

/**
 * The factors on each channel's dP/dE, by energy, that add the electrons of autoionizing Rydberg states.
 *
 * An electron that is bound to an inner hole, and has passed the sphere, would come back and eject an
 * outer one. No box holds the whole series, and no run can wait for it, as the lifetimes grow with n³.
 * But each such electron does leave in the end, with the total energy that it has. That gives the
 * spectrum averaged over the resonances, which joins smoothly to that above the threshold. They are
 * shared among the open channels and partial waves as the direct electrons of that total energy are.
 */
export function autoionizationFactors(
  emissions: readonly ChannelEmission[],
  step: number,
): number[][] {
  return emissions.map(({ threshold, density }) => {
    const deeper = emissions.filter((other) => other.threshold > threshold);
    return density.map((_, k) => {
      const above = (other: ChannelEmission): number => k + (threshold - other.threshold) / step;
      const closed = deeper.filter(
        (other) => above(other) < 1 && -above(other) < other.rydberg.length,
      );
      if (closed.length === 0) return 1;
      const late = closed.reduce((sum, other) => sum + densityAt(other.rydberg, -above(other)), 0);
      const direct = emissions
        .filter((other) => other.threshold < closed[0].threshold)
        .reduce((sum, other) => sum + densityAt(other.density, above(other)), 0);
      return direct > 0 ? Math.max(0, 1 + late / direct) : 1;
    });
  });
}

/** The numerics that are refused, and the cases in which one Floquet state does not tell the story. */
import { type Shell, shellLabel } from '../../atom/bound-states.js';
import { leastRadius } from '../../atom/potential.js';
import { shellsUpTo } from '../../atom/shells.js';
import { range } from '../../core/arrays.js';
import { refuse } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { complex } from '../../linalg/complex.js';
import { HALF_INTENSITY, widthAt } from '../../pulse/envelope.js';
import type { EnvelopeSettings } from '../../pulse/settings.js';
import type { Wave } from '../method.js';
import type { Eigenstate } from './eigenstate.js';
import type { FloquetNumerics, FloquetProblem, FloquetTarget } from './settings.js';
import { driftEnergy, isStatic, leastPhotons, ponderomotive } from './wave.js';

/** Levels whose binding energies differ by less than this share are one level. */
const DEGENERATE = 1e-4;
const SHELLS_ABOVE = 8;
/**
 * A pulse of the width τ feels a level within this over τ of its frequency. At that distance the
 * yield through a resonance is off by about 3%.
 */
const BANDWIDTH = 10;
const RAISE = 'Raise it, or leave it out.';

export function assertSoundNumerics(
  { target, wave }: FloquetProblem,
  numerics: FloquetNumerics,
): void {
  const least = leastRadius(target.potential);
  const continued = `this potential can be continued to complex r only beyond ${brief(least)} bohr`;
  if (numerics.scaling === 'uniform' && least > 0)
    refuse('numerics.scaling', continued, 'Use exterior.');
  if (numerics.radius < least) refuse('numerics.radius', continued, RAISE);
  const { l } = target.shell;
  if (numerics.lMax <= l)
    refuse('numerics.lMax', `the field needs partial waves above the state's l = ${l}`, RAISE);
  if (isStatic(wave)) {
    for (const key of ['emitted', 'absorbed'] as const)
      if (numerics[key] > 0)
        refuse(`numerics.${key}`, 'a static field has no photons', 'Remove it.');
    if (numerics.gauge === 'velocity')
      refuse('numerics.gauge', 'a static field has no velocity gauge here', 'Remove it.');
    return;
  }
  const photons = leastPhotons(wave, complex(-target.binding));
  const tooFew = `it takes ${photons} to free the electron, and the basis needs more`;
  if (numerics.absorbed <= photons) refuse('numerics.absorbed', tooFew, RAISE);
}

export function thresholdWarnings({ hamiltonian: { wave }, energy }: Eigenstate): string[] {
  if (isStatic(wave)) return [];
  const least = leastPhotons(wave, energy);
  return [least - 1, least]
    .filter((n) => Math.abs(driftEnergy(wave, energy, n).re) < -energy.im)
    .map(
      (n) =>
        `The ${n}-photon threshold lies within the width of the state, which therefore does not decay exponentially.`,
    );
}

/** Light couples l to l ± 2 in the same order as it shifts them, so hydrogen's 3s and 3d always mix. */
export function degeneracyWarnings(target: FloquetTarget, wave: Wave): string[] {
  const { shell, m, binding, magneticField } = target;
  if (isStatic(wave) || wave.peakField === 0 || magneticField !== 0) return [];
  const shells = [shell.l - 2, shell.l + 2]
    .filter((l) => l >= Math.abs(m) && l < shell.n)
    .map((l) => ({ n: shell.n, l }));
  const partner = target
    .bindingsOf(shells)
    .findIndex((other = Infinity) => Math.abs(other / binding - 1) < DEGENERATE);
  if (partner < 0) return [];
  const own = shellLabel(shell);
  return [
    `${own} is degenerate with ${shellLabel(shells[partner])}, and light mixes the two however weak it is. ` +
      `The results are those of the mixed state, not the cross-section of ${own}; for that, use method: sae.`,
  ];
}

/** Whether so many photons, taken up or given off, can lead from the target's state to `other`. */
function isAllowed({ shell, m }: FloquetTarget, { l }: Shell, photons: number): boolean {
  return (
    l >= Math.abs(m) &&
    Math.abs(l - shell.l) <= Math.abs(photons) &&
    (l + shell.l + photons) % 2 === 0
  );
}

/** The photon numbers k whose energy, k ω ± √k `bandwidth`, meets the range of `gaps`. */
function bridging(gaps: readonly number[], { frequency }: Wave, bandwidth: number): number[] {
  const [low, high] = [Math.min(...gaps), Math.max(...gaps)];
  return range(Math.floor(low / frequency), Math.ceil(high / frequency) + 1).filter((k) => {
    const spread = bandwidth * Math.sqrt(Math.abs(k));
    return k !== 0 && k * frequency + spread >= low && k * frequency - spread <= high;
  });
}

/** What comes into resonance between a weak field and the peak. The levels above rise by Up. */
function reachedLevel({ hamiltonian, energy }: Eigenstate, bandwidth: number): string | undefined {
  const { target, wave } = hamiltonian;
  const { shell, binding, potential } = target;
  const gapsTo = (own: number): number[] => [
    binding - own,
    (own < binding ? ponderomotive(wave) : 0) - energy.re - own,
  ];
  const shells = shellsUpTo(shell.n + SHELLS_ABOVE);
  // A deep level that takes more photons than the continuum does is too faint to matter.
  const mostEmitted = leastPhotons(wave, energy) + 1;
  const reached = target
    .bindingsOf(shells)
    .findIndex(
      (own, i) =>
        own !== undefined &&
        Math.abs(own / binding - 1) > DEGENERATE &&
        bridging(gapsTo(own), wave, bandwidth).some(
          (k) => -k <= mostEmitted && isAllowed(target, shells[i], k),
        ),
    );
  if (reached >= 0) return shellLabel(shells[reached]);
  // Without Rydberg states, a channel may close on the way and do no harm.
  const isCoulomb = potential.tailCharge > 0;
  if (bridging(gapsTo(0).slice(isCoulomb ? 0 : 1), wave, bandwidth).length === 0) return undefined;
  return isCoulomb ? 'the Rydberg series' : 'a threshold';
}

/** The edges of a flat top set its bandwidth, like those of the sin² pulse that they would make. */
function bandwidthOf(envelope: EnvelopeSettings): number {
  const edges: EnvelopeSettings =
    envelope.shape === 'flattop' ? { shape: 'sin2', duration: 2 * envelope.rise } : envelope;
  return BANDWIDTH / widthAt(edges, HALF_INTENSITY);
}

/** @param isMixed whether the state was seen to mix with another on the way to `peak`. */
export function pulseWarnings(
  peak: Eigenstate,
  envelope: EnvelopeSettings,
  isMixed: boolean,
): string[] {
  const crossed = reachedLevel(peak, 0) ?? (isMixed ? 'an excited state' : undefined);
  if (crossed) {
    return [
      `Along the pulse the state comes into resonance with ${crossed}. The yield follows one Floquet state, and so misses what a pulse leaves in others: check it with method: sae.`,
    ];
  }
  const near = reachedLevel(peak, bandwidthOf(envelope));
  if (!near) return [];
  return [
    `The spectrum of this pulse is broad enough to reach ${near}. The yield is that of the central frequency alone, and may be far off: lengthen the pulse and its edges, or use method: sae.`,
  ];
}

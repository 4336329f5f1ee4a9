/** The count of the photoelectrons after the run, which goes on until their spectrum has settled. */
import { largest } from '../../core/arrays.js';
import { brief, rounded } from '../../core/numbers.js';
import type { Backend } from '../../kernels/backend.js';
import type { Frame } from '../../pulse/frame.js';
import {
  electronErrors,
  type ElectronSpectrum,
  SPECTRUM_DEPTH,
} from '../../observables/signal/compare.js';
import { PhotoelectronSpectrum } from '../../observables/photoelectrons/spectrum.js';
import type { Shortfall, Table } from '../../contracts/plan.js';
import type { Flux, FluxSettings } from './flux.js';
import { byHole, holeLabel } from './holes.js';
import { populationIn } from './packets.js';
import type { TdcisResults } from './settings.js';
import type { Stepper } from './stepper.js';
import type { WaveFunction } from './wave-function.js';

/** The share of the photoelectrons that may be missing. */
const NOTABLE_SHARE = 0.03;
/** Fewer electrons than this are not told from rounding. */
const FEWEST = 1e-14;
/** A run waits no longer than this, 0.5 ps, for states that autoionize. */
const LONGEST_WAIT = 20_000;

interface Analysis {
  readonly results: Required<Pick<TdcisResults, 'photoelectronYield' | 'channelYields'>>;
  readonly tables: Table[];
}

export interface Count extends Analysis {
  readonly fade: number;
  readonly shortfalls: Shortfall[];
  readonly warnings: string[];
}

interface Setting {
  readonly kernels: Backend;
  readonly frame: Frame;
  /** The light's lowest photon energy, by which spectra are cut into bands. */
  readonly photon: number;
  /** The start and the end of the run. */
  readonly span: readonly [number, number];
}

/** The time after the run that most counts take. */
export function usualDuration({ wait, fades }: FluxSettings): number {
  return wait + fades[Math.min(2, fades.length - 1)];
}

/** What is left in the box and will yet leave: all of a negative ion, or what has a hole below the outermost. */
function stillLeaving({ model, packets }: WaveFunction): number {
  const energies = model.channels.map((channel) => model.orbitalOf(channel).energy);
  return energies.reduce((sum, energy, c) => {
    const isOpen = model.target.species.charge < 0 || energy < Math.max(...energies);
    return isOpen ? sum + populationIn(packets, [c, c + 1], [0, packets.rows]) : sum;
  }, 0);
}

function cutWarnings({ absorbed }: WaveFunction, total: number): string[] {
  if (Math.abs(total - absorbed.total) <= NOTABLE_SHARE * absorbed.total + FEWEST) return [];
  return [
    `The photoelectron spectrum adds up to ${brief((100 * total) / absorbed.total)}% of what left the box. Unless the rest is in ` +
      'high Rydberg states, raise photoelectrons.maxEnergy, lower photoelectrons.step, or leave them out.',
  ];
}

/** The spectra of a `flux` whose count has faded out, which left `wave`. */
function analyse({ kernels, frame }: Setting, flux: Flux, wave: WaveFunction): Analysis {
  const { channels } = wave.model;
  const spectrum = new PhotoelectronSpectrum(flux.settings.axes, frame, flux.settings.highestL);
  const densities = Array.from(flux.amplitudes(kernels, wave.ion.propagator), (own) =>
    spectrum.add(own, 1),
  );
  const columns = channels.flatMap(({ holes }, c) =>
    holes.map((hole): [string, Float64Array] => [
      `density_${holeLabel(hole)}`,
      densities[c].map((density) => density / holes.length),
    ]),
  );
  const [main, ...others] = spectrum.tables();
  const yields = densities.map((density) => spectrum.integral(density));
  return {
    results: {
      photoelectronYield: spectrum.total,
      channelYields: Object.fromEntries(byHole(channels, yields)),
    },
    tables: [{ ...main, columns: { ...main.columns, ...Object.fromEntries(columns) } }, ...others],
  };
}

function spectrumOf({ tables: [{ columns }] }: Analysis): ElectronSpectrum {
  const column = (name: string): number[] => Array.from(columns[name], Number);
  const betas = Object.keys(columns).filter((name) => name.startsWith('beta_'));
  return { density: column('density'), betas: betas.map(column) };
}

/** How far the spectrum has moved, as a multiple of what it may. */
function movement(
  before: Analysis,
  now: Analysis,
  { axes, settled }: FluxSettings,
  photon: number,
): number {
  const [rough, fine] = [before, now].map(spectrumOf);
  if (largest(fine.density) * axes.step < FEWEST) return 0;
  const { density, beta, ghosts } = electronErrors(rough, fine, { step: axes.step, photon });
  return Math.max(density / settled, beta / (2 * settled), ghosts / SPECTRUM_DEPTH);
}

/** A longer count shows narrower lines, and the axis must then be fine enough to add them up. */
function longerWait(finding: string, wait: number, flux: Flux, { span }: Setting): Shortfall {
  const { axes, fades } = flux.settings;
  const step = Math.min(axes.step, (2 * Math.PI) / (span[1] - span[0] + wait + fades[0]));
  return {
    finding,
    remedy: 'A longer numerics.wait counts more of them.',
    overrides: {
      'numerics.wait': rounded(wait, 2),
      ...(step < axes.step && { 'photoelectrons.step': rounded(step, 2) }),
    },
  };
}

/** Propagates on from the end of the run, and yields the time reached. */
export function* countPhotoelectrons(
  setting: Setting,
  flux: Flux,
  stepper: Stepper,
): Generator<number, Count> {
  const { wave } = stepper;
  const { wait, fades, isCut } = flux.settings;
  yield* flux.wait(stepper, setting.span[1]);
  const held = stillLeaving(wave);
  let [fade, moved] = [fades[0], 0];
  yield* flux.fade(stepper, fade);
  let analysis = analyse(setting, flux, wave);
  for (fade of fades.slice(1)) {
    yield* flux.fade(stepper, fade);
    const before = analysis;
    analysis = analyse(setting, flux, wave);
    moved = movement(before, analysis, flux.settings, setting.photon);
    if (moved <= 1) break;
  }

  const total = analysis.results.photoelectronYield;
  const warnings = isCut ? cutWarnings(wave, total) : [];
  const late = stillLeaving(wave);
  if (late <= NOTABLE_SHARE * total + FEWEST) {
    const unsettled = `The photoelectron spectrum still moved ${brief(wait + fade)} a.u. after the run, as slow electrons came in.`;
    const shortfalls = moved > 1 ? [longerWait(unsettled, wait + fade, flux, setting)] : [];
    return { ...analysis, fade, warnings, shortfalls };
  }
  const finding = `A population of ${brief(late, 2)} had yet to leave the atom, slowly or by autoionization, and is missing from the ${brief(total, 2)} of the photoelectron spectrum.`;
  // The decay slows as the broad states empty, so the aim is a third of what may be missing.
  const lifetime = fade / Math.log(held / late);
  const needed = wait + fade + lifetime * Math.log((3 * late) / (NOTABLE_SHARE * (total + late)));
  if (lifetime > 0 && needed < LONGEST_WAIT)
    return {
      ...analysis,
      fade,
      warnings,
      shortfalls: [longerWait(finding, needed, flux, setting)],
    };
  const lasting = `${finding} In TDCIS those states live for picoseconds or for ever, since holes have no decay of their own.`;
  return { ...analysis, fade, warnings: [...warnings, lasting], shortfalls: [] };
}

import { brief } from '../../core/numbers.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Frame } from '../../pulse/frame.js';
import { PhotoelectronSpectrum } from '../../spectra/photoelectrons/spectrum.js';
import type { Table } from '../method.js';
import type { Flux } from './flux.js';
import { byHole, holeLabel } from './holes.js';
import { populationIn } from './packets.js';
import type { TdcisResults } from './settings.js';
import type { WaveFunction } from './wave-function.js';

/** The share of the photoelectrons that may be missing before the user is told. */
const NOTABLE_SHARE = 0.03;
/** Fewer electrons than this are not told from rounding. */
const FEWEST = 1e-14;

interface Analysis {
  readonly results: Pick<TdcisResults, 'photoelectronYield' | 'channelYields'>;
  readonly tables: Table[];
  readonly warnings: string[];
}

/** What is left in the box and will yet leave: all of a negative ion, or what has a hole below the outermost. */
function stillLeaving({ model, packets }: WaveFunction): number {
  const energies = model.channels.map((channel) => model.orbitalOf(channel).energy);
  return energies.reduce((sum, energy, c) => {
    const isOpen = model.target.species.charge < 0 || energy < Math.max(...energies);
    return isOpen ? sum + populationIn(packets, [c, c + 1], [0, packets.rows]) : sum;
  }, 0);
}

function missing(wave: WaveFunction, total: number, isCut: boolean): string[] {
  const [late, absorbed] = [stillLeaving(wave), wave.absorbed.total];
  const warnings: string[] = [];
  if (late > NOTABLE_SHARE * total + FEWEST) {
    warnings.push(
      `A population of ${brief(late, 2)} had yet to leave the atom, slowly or by autoionization, and is missing from ` +
        `the ${brief(total, 2)} of the photoelectron spectrum. A later time.end counts more of it.`,
    );
  }
  if (isCut && Math.abs(total - absorbed) > NOTABLE_SHARE * absorbed + FEWEST) {
    warnings.push(
      `The photoelectron spectrum adds up to ${brief((100 * total) / absorbed)}% of what left the box. Unless the rest is in ` +
        'high Rydberg states, raise photoelectrons.maxEnergy, lower photoelectrons.step, or leave them out.',
    );
  }
  return warnings;
}

/** The spectra of a `flux` that has been drained, which left `wave`. */
export function analysePhotoelectrons(
  kernels: Kernels,
  flux: Flux,
  wave: WaveFunction,
  frame: Frame,
): Analysis {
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
    warnings: missing(wave, spectrum.total, flux.settings.isCut),
  };
}

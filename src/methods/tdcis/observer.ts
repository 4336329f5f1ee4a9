import { sum } from '../../core/arrays.js';
import { holeLabel } from '../../electronic/atom/configuration.js';
import { complexZeros } from '../../linalg/complex-matrix.js';
import type { Matrix } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { sourceWaves } from './equations.js';
import type { PacketKernels } from './kernels/types.js';
import { byHole, coherentPairs, type TdcisModel } from './model.js';
import { cosineTerms, densityFrom, densityTerms } from './moments.js';
import { addOverlap, type CoreWave, packer, type PacketTerm } from './packets.js';
import { coherenceOf } from './results.js';
import type { Coherence, TdcisResults } from './settings.js';
import type { CisWaveFunction } from './step/wave-function.js';

/** All of these include what was absorbed. */
export interface TdcisObservation {
  readonly results: Pick<
    TdcisResults,
    'groundPopulation' | 'holePopulations' | 'coherences' | 'absorbed'
  >;
  /** Along the polarization. */
  readonly dipole: number;
  /** The columns of holes.csv. */
  readonly series: Readonly<Record<string, number>>;
}

/** Σ radial(r) cos θ over the electrons, in the three parts of equation (12) of Greenman et al. */
interface CosineOperator {
  readonly sources: readonly CoreWave[];
  readonly terms: readonly PacketTerm[];
  readonly holes: Matrix;
}

function cosineOperator(model: TdcisModel, radial: Float64Array): CosineOperator {
  const holes = model.betweenHoles(radial);
  return { sources: sourceWaves(model, radial), terms: cosineTerms(model, radial), holes };
}

/** The operator's mean in each channel, without the holes. @param sums begin with those of its terms. */
function ofElectrons(
  { ground, packets }: CisWaveFunction,
  { sources, terms }: CosineOperator,
  sums: Float64Array,
): Float64Array {
  const values = Float64Array.from(terms, (_, c) => sums[2 * c]);
  const overlap = new Float64Array(2);
  for (const source of sources)
    values[source.channel] += 2 * dotProduct(ground, addOverlap(overlap.fill(0), source, packets));
  return values;
}

export function tdcisObserver(
  loops: PacketKernels,
  model: TdcisModel,
): (wave: CisWaveFunction) => TdcisObservation {
  const { channels, grid, atom } = model;
  const { length } = channels;
  const position = cosineOperator(model, grid.radius);
  const attraction = grid.radius.map((r) => atom.nuclearCharge / (r * r));
  const force = cosineOperator(model, attraction);
  const pairs = coherentPairs(channels);
  const ones = grid.radius.map(() => 1);
  const terms = [...densityTerms(model, ones), ...position.terms, ...force.terms];
  const termsUpTo = packer(terms, grid.size);
  const sums = new Float64Array(2 * terms.length);
  return (wave) => {
    const { packets, lMax, ground, absorbed } = wave;
    loops.contract(packets, [0, grid.size], termsUpTo(lMax), sums);
    const density = densityFrom(pairs, sums, complexZeros(length, length));
    absorbed.addIonsTo(density);
    // A channel's dipole is −⟨z⟩ of its electron, with its beat against the ground state. The holes have the rest.
    const dipoles = ofElectrons(wave, position, sums.subarray(2 * pairs.length)).map(
      (z, c) => -z - absorbed.position[c],
    );
    const ionDipole = dotProduct(position.holes.data, density.re);
    const populations = dipoles.map((_, c) => density.re[c * length + c]);
    const series: Record<string, number> = {};
    for (const [hole, dipole] of byHole(channels, dipoles)) series[`dipole_${hole}`] = dipole;
    series.dipole_ion = ionDipole;
    const coherences: Record<string, Coherence> = {};
    for (const [c, d] of pairs) {
      if (c === d) continue;
      const { holes } = channels[c];
      const [re, im] = [density.re[c * length + d], density.im[c * length + d]];
      const { degree } = coherenceOf(re, im, populations[c], populations[d]);
      holes.forEach((hole, i) => {
        const pair = `${holeLabel(hole)}_${holeLabel(channels[d].holes[i])}`;
        coherences[pair] = { re: re / holes.length, im: im / holes.length, degree };
        series[`re_${pair}`] = coherences[pair].re;
        series[`im_${pair}`] = coherences[pair].im;
      });
    }
    series.absorbed = absorbed.total;
    // ⟨Z cos θ / r²⟩, equation (13) of Greenman et al.
    const forces = ofElectrons(wave, force, sums.subarray(2 * (pairs.length + length)));
    series.nuclear_force = sum(forces) - dotProduct(force.holes.data, density.re);
    const results = {
      groundPopulation: dotProduct(ground, ground),
      holePopulations: Object.fromEntries(byHole(channels, populations)),
      coherences,
      absorbed: absorbed.total,
    };
    return { results, dipole: ionDipole + sum(dipoles), series };
  };
}

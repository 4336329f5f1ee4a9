import { sum } from '../../core/arrays.js';
import { holeLabel } from '../../electronic/atom/configuration.js';
import { type ComplexMatrix, complexZeros } from '../../linalg/complex-matrix.js';
import type { Matrix } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { sourceWaves } from './equations.js';
import type { PackedTerms, PacketKernels } from './kernels/types.js';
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

export class TdcisObserver {
  private readonly position: CosineOperator;
  private readonly force: CosineOperator;
  private readonly pairs: readonly (readonly number[])[];
  private readonly terms: (lMax: number) => PackedTerms;
  private readonly sums: Float64Array;

  constructor(
    private readonly loops: PacketKernels,
    private readonly model: TdcisModel,
  ) {
    const { radius } = model.grid;
    const forces = radius.map((r) => model.atom.nuclearCharge / (r * r));
    [this.position, this.force] = [radius, forces].map((radial) => ({
      sources: sourceWaves(model, radial),
      terms: cosineTerms(model, radial),
      holes: model.betweenHoles(radial),
    }));
    this.pairs = coherentPairs(model.channels);
    const ones = radius.map(() => 1);
    const terms = [...densityTerms(model, ones), ...this.position.terms, ...this.force.terms];
    this.terms = packer(terms, radius.length);
    this.sums = new Float64Array(2 * terms.length);
  }

  observe(wave: CisWaveFunction): TdcisObservation {
    const { pairs, sums, position, force } = this;
    const { packets, lMax, ground, absorbed } = wave;
    const { channels, rows } = packets;
    this.loops.contract(packets, [0, rows], this.terms(lMax), sums);
    const density = densityFrom(pairs, sums, complexZeros(channels, channels));
    absorbed.addIonsTo(density);
    // A channel's dipole is −⟨z⟩ of its electron, with its beat against the ground state. The holes have the rest.
    const dipoles = this.ofElectrons(wave, position, pairs.length).map(
      (z, c) => -z - absorbed.position[c],
    );
    const ionDipole = dotProduct(position.holes.data, density.re);
    // ⟨Z cos θ / r²⟩, equation (13) of Greenman et al.
    const forces = this.ofElectrons(wave, force, pairs.length + channels);
    const nuclearForce = sum(forces) - dotProduct(force.holes.data, density.re);
    const populations = dipoles.map((_, c) => density.re[c * channels + c]);
    const coherences = this.coherencesIn(density);
    const series: Record<string, number> = {};
    for (const [hole, dipole] of byHole(this.model.channels, dipoles))
      series[`dipole_${hole}`] = dipole;
    series.dipole_ion = ionDipole;
    for (const [pair, { re, im }] of coherences) {
      series[`re_${pair}`] = re;
      series[`im_${pair}`] = im;
    }
    series.absorbed = absorbed.total;
    series.nuclear_force = nuclearForce;
    const results = {
      groundPopulation: dotProduct(ground, ground),
      holePopulations: Object.fromEntries(byHole(this.model.channels, populations)),
      coherences: Object.fromEntries(coherences),
      absorbed: absorbed.total,
    };
    return { results, dipole: ionDipole + sum(dipoles), series };
  }

  /** @param first the operator's first term among the sums. */
  private ofElectrons(
    { ground, packets }: CisWaveFunction,
    { sources, terms }: CosineOperator,
    first: number,
  ): Float64Array {
    const values = Float64Array.from(terms, (_, c) => this.sums[2 * (first + c)]);
    const overlap = new Float64Array(2);
    for (const source of sources)
      values[source.channel] +=
        2 * dotProduct(ground, addOverlap(overlap.fill(0), source, packets));
    return values;
  }

  private coherencesIn({ re, im, rows }: ComplexMatrix): [string, Coherence][] {
    const { channels } = this.model;
    return this.pairs.flatMap(([c, d]) => {
      if (c === d) return [];
      const at = c * rows + d;
      const { holes } = channels[c];
      const { degree } = coherenceOf(re[at], im[at], re[c * rows + c], re[d * rows + d]);
      return holes.map((hole, i): [string, Coherence] => [
        `${holeLabel(hole)}_${holeLabel(channels[d].holes[i])}`,
        { re: re[at] / holes.length, im: im[at] / holes.length, degree },
      ]);
    });
  }
}

import { holeLabel } from '../../electronic/atom/configuration.js';
import { type ComplexMatrix, complexZeros } from '../../linalg/complex-matrix.js';
import type { Matrix } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { sourceWaves } from './equations.js';
import type { PacketKernels, PackedTerms } from './kernels/types.js';
import { coherentPairs, type TdcisModel } from './model.js';
import { cosineTerms, densityFrom, densityTerms } from './moments.js';
import { addOverlap, type CoreWave, packer, type PacketTerm } from './packets.js';
import { coherenceOf } from './results.js';
import type { Coherence } from './settings.js';
import type { CisWaveFunction } from './step/wave-function.js';

export interface TdcisObservation {
  readonly ground: number;
  /** By channel. The populations, coherences and dipoles include what was absorbed. */
  readonly populations: Float64Array;
  readonly coherences: readonly (readonly [string, Coherence])[];
  /** −⟨z⟩ of each channel's electron, with its beat against the ground state. */
  readonly dipoles: Float64Array;
  /** The rest of the dipole: that of the holes. */
  readonly ionDipole: number;
  /** ⟨Z cos θ / r²⟩, equation (13) of Greenman et al. */
  readonly nuclearForce: number;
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
    const dipoles = this.ofElectrons(wave, position, pairs.length).map(
      (z, c) => -z - absorbed.position[c],
    );
    const forces = this.ofElectrons(wave, force, pairs.length + channels);
    return {
      ground: dotProduct(ground, ground),
      populations: dipoles.map((_, c) => density.re[c * channels + c]),
      coherences: this.coherencesIn(density),
      dipoles,
      ionDipole: dotProduct(position.holes.data, density.re),
      nuclearForce:
        forces.reduce((sum, part) => sum + part) - dotProduct(force.holes.data, density.re),
    };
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

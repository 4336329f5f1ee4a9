import { holeLabel } from '../../electronic/atom/configuration.js';
import { type ComplexMatrix, complexZeros } from '../../linalg/complex-matrix.js';
import type { Matrix } from '../../linalg/matrix.js';
import { dotProduct } from '../../linalg/real-vector.js';
import { type CoreWave, sourceWaves } from './equations.js';
import { coherenceOf, coherentPairs } from './holes.js';
import type { PacketKernels, Terms } from './kernels/types.js';
import type { Model } from './model.js';
import { cosineTerms, densityFrom, densityTerms } from './moments.js';
import { addOverlap } from './packets.js';
import type { Coherence } from './settings.js';
import { packer, type Term } from './terms.js';
import type { WaveFunction } from './wave-function.js';

export interface Observation {
  readonly ground: number;
  /** By channel. This and all below include what was absorbed. */
  readonly populations: Float64Array;
  readonly coherences: readonly (readonly [string, Coherence])[];
  /** −⟨z⟩ of each channel's electron, with its beat against the ground state. */
  readonly dipoles: Float64Array;
  /** The rest of the dipole: that of the holes. */
  readonly ionDipole: number;
  /** ⟨Z cos θ / r²⟩, the paper's equation (13). */
  readonly nuclearForce: number;
}

/** Σ radial(r) cos θ over the electrons, in the three parts of the paper's equation (12). */
interface Operator {
  readonly sources: readonly CoreWave[];
  readonly terms: readonly Term[];
  readonly holes: Matrix;
}

export class Observer {
  private readonly position: Operator;
  private readonly force: Operator;
  private readonly pairs: readonly (readonly number[])[];
  private readonly terms: (lMax: number) => Terms;
  private readonly sums: Float64Array;

  constructor(
    private readonly loops: PacketKernels,
    private readonly model: Model,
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

  observe(wave: WaveFunction): Observation {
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
    { ground, packets }: WaveFunction,
    { sources, terms }: Operator,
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
      const [at, { holes }] = [c * rows + d, channels[c]];
      const { degree } = coherenceOf(re[at], im[at], re[c * rows + c], re[d * rows + d]);
      return holes.map((hole, i): [string, Coherence] => [
        `${holeLabel(hole)}_${holeLabel(channels[d].holes[i])}`,
        { re: re[at] / holes.length, im: im[at] / holes.length, degree },
      ]);
    });
  }
}

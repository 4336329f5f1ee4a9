/**
 * The length-gauge equation of ../equations.ts, in dense matrices that suit a GPU. A step is
 * exp(−iV h/6) exp(−iH0 h/2) exp(−2iV h/3) exp(−iH0 h/2) exp(−iV h/6), with V = E·r
 * at the start, the middle and the end. Simpson's weights leave only [V, [H0, V]] in the error of
 * second order, and that is a mere number here.
 */
import { complex, type ComplexVector } from '../../../core/complex.js';
import { absorberProfile } from '../../../electronic/radial/absorber.js';
import type { BoundState, Shell } from '../../../electronic/radial/bound-states.js';
import type { Channels } from '../../../electronic/radial/channels.js';
import type { Vector3 } from '../../../core/vector.js';
import { type Block, packed, view, type View } from '../../../kernels/block-types.js';
import type { BatchScheme } from '../../../propagation/batch.js';
import type { Workspace } from '../../../kernels/workspace.js';
import { FreeMotion, LightBoost } from './terms.js';
import { Meter } from './meter.js';
import type { ExponentialNumerics } from '../settings.js';
import type { ElementAtom } from './radial.js';

export interface SimpsonStep {
  /** 0 for a δ function in the field. */
  readonly length: number;
  /** The k of the three factors exp(−i k·r), in the field's frame. */
  readonly boosts: readonly Vector3[];
}

/** Where each number lies among those of one step. A boost has its size and its angle. */
const AT = { length: 0, rest: 1, boosts: 2, end: 8 };

/** The step and the sample of a batch. A sample is given the field at its time. */
export class SimpsonScheme implements BatchScheme<SimpsonStep, Vector3> {
  readonly size: number;
  readonly free: FreeMotion;
  readonly meter: Meter;
  /** The states with which each sample has the overlaps. */
  readonly watched: readonly BoundState[];
  private readonly light: LightBoost;
  private readonly absorber: View;

  constructor(
    private readonly space: Workspace,
    readonly radial: ElementAtom,
    readonly channels: Channels,
    { absorber, grid }: ExponentialNumerics,
    watched: readonly Shell[],
  ) {
    const { radius } = radial.grid;
    this.size = channels.l.length * radius.length;
    this.watched = watched.map((shell) => radial.boundState(shell));
    this.free = new FreeMotion(space, radial, channels);
    this.light = new LightBoost(space, channels, radius);
    this.meter = new Meter(space, this.free, channels, radius, this.watched);
    const re = absorberProfile(radial.grid, grid.box, absorber);
    this.absorber = view(space.filled('absorber', { re }), { column: 1 });
  }

  advance(block: Block, steps: readonly SimpsonStep[]): void {
    const { space, free, light } = this;
    const shape = [steps.length, this.channels.l.length, this.radial.grid.size] as const;
    const states = packed(block, shape);
    const spare = packed(space.block('spare', steps.length * this.size), shape);
    const takesTime = steps.some(({ length }) => length > 0);
    const rests = takesTime ? free.prepare(steps.map(({ length }) => length / 2)) : [];
    const largestRest = Math.max(0, ...rests.map(Math.abs));
    const boosts = steps.map((step) => step.boosts.map((boost) => light.polar(boost)));
    const numbers = space.filled('steps', {
      re: Float64Array.from(
        steps.flatMap(({ length }, i) => [length, rests[i] ?? 0, ...boosts[i].flat()]),
      ),
    });
    const number = (offset: number): View => view(numbers, { offset, item: AT.end });
    const boost = (stage: number, from: View, other: View): void => {
      const at = AT.boosts + 2 * stage;
      if (boosts.some((own) => own[stage][0] !== 0))
        light.boost(from, other, shape, number(at), number(at + 1));
    };
    boost(0, states, spare);
    if (!takesTime) return;
    free.advance(states, spare, shape, number(AT.rest), largestRest);
    boost(1, spare, states);
    const damping = { factor: complex(-1), x: number(AT.length), z: this.absorber } as const;
    space.kernels.apply({ kind: 'turn', shape, ...damping, y: spare, out: spare });
    free.advance(spare, states, shape, number(AT.rest), largestRest);
    boost(2, states, spare);
  }

  measure(states: Block, fields: readonly Vector3[]): ComplexVector {
    return this.meter.measure(states, fields);
  }
}

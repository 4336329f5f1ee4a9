import { addScaled, type MutableVector3, scaled, type Vector3, ZERO } from '../../core/vector.js';
import type { Waves } from '../../kernels/wave-types.js';
import { beside } from '../../propagation/schedule.js';
import type { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import type { Operators } from './operators.js';
import type { SaeNumerics } from './settings.js';

/** exp(−i boost·r), and then a translation by `shift`. */
export interface HalfStep {
  readonly boost: Vector3;
  readonly shift: Vector3;
}

/**
 * The light's half of the split step exp(−iV h/2) exp(−iH0 h) exp(−iV h/2). Between equal steps
 * two halves are joined, so the state is *open* after a step: it lacks its last half.
 */
export interface Splitting {
  /** The worst-case remainder of a translation. Only the grid's shortest waves come near it. */
  readonly remainder: number;
  /** The first half, on a closed state. */
  open(operators: Operators, waves: Waves, time: number, step: number): void;
  /** The last half of one step and the first of the next. */
  join(operators: Operators, waves: Waves, time: number, step: number): void;
  /** What closes the state. */
  lastHalf(time: number, step: number): HalfStep;
  /** A δ function in the field, on a closed state. */
  kick(operators: Operators, waves: Waves, impulse: Vector3): void;
  /** The A for which exp(iA·r) takes a closed state to the length gauge. */
  gaugePotential(time: number): Vector3;
}

/**
 * V = E·r. The split step's error of second order is h²/12 [H0, [H0, V]] − h²/24 [V, [V, H0]].
 * The second term is a number here, and the first is a change of basis by h²/12 [H0 − i∂t, V]:
 * a translation by E h²/12 and a boost by Ė h²/12. Making that change on opening and undoing it on
 * closing leaves an error of fourth order, at no cost per step (Takahashi and Imada,
 * J. Phys. Soc. Jpn. 53, 3765).
 */
class LengthGauge implements Splitting {
  readonly remainder = 1e-12;
  private readonly vector: MutableVector3 = [0, 0, 0];

  constructor(
    private readonly laser: Laser,
    private readonly frame: Frame,
    /** 1/12, or 0 for the plain step of second order. */
    private readonly correction: number,
  ) {}

  open(operators: Operators, waves: Waves, time: number, step: number): void {
    const { shift, boost } = this.half(beside(time, 'after'), step, 1);
    operators.translate(waves, shift, this.remainder);
    operators.boost(waves, boost);
  }

  join(operators: Operators, waves: Waves, time: number, step: number): void {
    const field = this.frame.fromLaboratory(this.laser.field(time, this.vector), this.vector);
    for (let i = 0; i < 3; i++) field[i] *= step;
    operators.boost(waves, field);
  }

  lastHalf(time: number, step: number): HalfStep {
    return this.half(beside(time, 'before'), step, -1);
  }

  kick(operators: Operators, waves: Waves, impulse: Vector3): void {
    operators.boost(waves, this.frame.fromLaboratory(impulse));
  }

  gaugePotential(): Vector3 {
    return ZERO;
  }

  private half(time: number, step: number, sign: number): HalfStep {
    const factor = sign * this.correction * step * step;
    const field = this.frame.fromLaboratory(this.laser.field(time));
    const slope = this.frame.fromLaboratory(this.laser.slope(time));
    const boost = addScaled(addScaled([0, 0, 0], field, step / 2), slope, factor);
    return { shift: scaled(field, factor), boost };
  }
}

/** V = A·p, whose exponential is a translation. A is counted from the start of the run. */
class VelocityGauge implements Splitting {
  readonly remainder = 1e-9;
  private readonly vector: MutableVector3 = [0, 0, 0];
  private readonly origin: Vector3;

  constructor(
    private readonly laser: Laser,
    private readonly frame: Frame,
    start: number,
  ) {
    this.origin = laser.potential(beside(start, 'before'));
  }

  open(operators: Operators, waves: Waves, time: number, step: number): void {
    operators.translate(waves, this.potential(beside(time, 'after'), step / 2), this.remainder);
  }

  join(operators: Operators, waves: Waves, time: number, step: number): void {
    operators.translate(waves, this.potential(time, step), this.remainder);
  }

  lastHalf(time: number, step: number): HalfStep {
    return { boost: ZERO, shift: [...this.potential(beside(time, 'before'), step / 2)] };
  }

  /** The step in A says it all. */
  kick(): void {}

  gaugePotential(time: number): Vector3 {
    return [...this.potential(beside(time, 'after'), 1)];
  }

  private potential(time: number, factor: number): Vector3 {
    const potential = addScaled(this.laser.potential(time, this.vector), this.origin, -1);
    for (let i = 0; i < 3; i++) potential[i] *= factor;
    return this.frame.fromLaboratory(potential, potential);
  }
}

export function createSplitting(
  numerics: SaeNumerics,
  laser: Laser,
  frame: Frame,
  start: number,
): Splitting {
  return numerics.gauge === 'velocity'
    ? new VelocityGauge(laser, frame, start)
    : new LengthGauge(laser, frame, numerics.integrator === 'pade' ? 1 / 12 : 0);
}

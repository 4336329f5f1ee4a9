import type { BoundState, Shell } from '../radial/bound-states.js';
import {
  findMagneticLevel,
  levelLabel,
  type MagneticLevel,
  type LevelPrecision,
} from '../radial/magnetic-levels.js';
import { range } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { GridAtom } from './grid-atom.js';

/** A field-free state, with the levels into which a magnetic field splits it. */
export interface ZeemanState extends BoundState {
  readonly sublevels?: readonly MagneticLevel[];
}

/** Beyond this field, levels from n = 4 up are squeezed out of shape, and so are slow free electrons. */
const STRONG_FIELD = 0.003;

export function isStrongField(field: number): boolean {
  return Math.abs(field) > STRONG_FIELD;
}

export const PRECISIONS = {
  /** Enough to choose the numerics. */
  rough: { wanted: 1e-5, enough: 1e-5, highestL: 100 },
  /** Whatever the initial level lacks of being stationary would count as depletion. */
  initial: { wanted: 1e-9, enough: 3e-6, highestL: 130 },
  listed: { wanted: 1e-6, enough: 1e-5, highestL: 70 },
} satisfies Record<string, LevelPrecision>;

/** The levels of an atom in a magnetic field. Each is found once, when first asked for. */
export class MagneticAtom {
  /** The labels of the levels for which the field was too strong. */
  readonly omitted = new Set<string>();
  private readonly levels = new Map<string, MagneticLevel | undefined>();

  constructor(
    private readonly atom: GridAtom,
    private readonly field: number,
    /** The key of the run file that a field too strong is blamed on. */
    private readonly key = ['target', 'magneticField'],
  ) {}

  /** A level that is needed. Ask for these first, since they are found more precisely. */
  required(
    term: Shell & { m: number },
    precision: LevelPrecision = PRECISIONS.initial,
  ): MagneticLevel {
    const level = this.level(this.atom.boundState(term), term.m, precision);
    if (level) return level;
    throw new InputError(
      `a field of ${brief(this.field)} a.u. squeezes ${levelLabel(term)} too hard for partial waves up to l = ${precision.highestL}`,
      'Lower the field, or take a lower state. A bare number is in atomic units of 2.35e5 T.',
      { key: this.key },
    );
  }

  /** `state` with those of its sublevels whose m is `accepted`. */
  split(state: BoundState, accepted: (m: number) => boolean = () => true): Required<ZeemanState> {
    const sublevels = range(-state.l, state.l + 1)
      .filter(accepted)
      .flatMap((m) => this.level(state, m, PRECISIONS.listed) ?? []);
    return { ...state, sublevels };
  }

  private level(
    state: BoundState,
    m: number,
    precision: LevelPrecision,
  ): MagneticLevel | undefined {
    // m and −m differ only by the Zeeman term.
    const key = levelLabel({ ...state, m: Math.abs(m) });
    if (!this.levels.has(key)) {
      const isHopeless = this.omitted.has(levelLabel({ n: state.n - 1, l: state.l, m }));
      const find = (): MagneticLevel | undefined =>
        findMagneticLevel(this.atom, this.field, state, Math.abs(m), precision);
      this.levels.set(key, isHopeless ? undefined : find());
    }
    const level = this.levels.get(key);
    if (!level) this.omitted.add(levelLabel({ ...state, m }));
    return level && { ...level, m, energy: level.energy + (this.field * (m - level.m)) / 2 };
  }
}

export function omissionWarnings({ omitted }: MagneticAtom): string[] {
  const names = [...omitted].slice(0, 8).join(', ') + (omitted.size > 8 ? ' and more' : '');
  return omitted.size > 0
    ? [`The magnetic field is too strong for the partial waves of ${names}, which are left out.`]
    : [];
}

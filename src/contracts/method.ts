/** What a method's reader is given, and what it makes of it. */
import type * as z from 'zod';
import type { Kernels } from '../kernels/kernels.js';
import type { Accuracy, FieldFree, Plan, StationaryPlan } from './plan.js';
import type { Laser } from '../pulse/laser.js';
import type { commonKeys, Observable } from './common-schema.js';
import type { Source } from '../io/run-file/source.js';

/** What a stationary method is given besides its own keys. */
export interface StationaryContext {
  readonly source: Source;
  readonly accuracy: Accuracy;
}

export interface Context extends StationaryContext {
  readonly laser: Laser;
  readonly observe: readonly Observable[];
}

interface Settings {
  /** For `run.yaml`: the method's own keys, with nothing left out. */
  readonly filled: {
    readonly target: object;
    readonly numerics: object;
    readonly [key: string]: unknown;
  };
  /** The files that `filled` names, with the paths that they are to be copied from. */
  readonly attachments?: Readonly<Record<string, string>>;
}

export interface Configuration<Results> extends Settings {
  readonly plan: Plan<Results>;
}

export interface StationaryConfiguration<Results> extends Settings {
  readonly plan: StationaryPlan<Results>;
}

export interface States extends FieldFree {
  /** Further files for the folder: the text of each, in pieces, by its name. */
  readonly files?: Readonly<Record<string, Iterable<string>>>;
}

/** For the target alone. */
export interface StatesConfiguration extends Settings {
  solve(kernels: Kernels): States;
}

type CommonFile = z.output<z.ZodObject<typeof commonKeys>>;

export interface TimeDependentMethod<Results> {
  readonly kind: 'time-dependent';
  readonly schema: z.ZodType<CommonFile>;
  /** The default of `observe`. */
  readonly observe: readonly Observable[];
  configure(file: CommonFile, context: Context): Configuration<Results>;
  configureStates(source: Source): StatesConfiguration;
}

/** It reads its own pulses, if it takes any. */
export interface StationaryMethod<Results> {
  readonly kind: 'stationary';
  readonly schema: z.ZodType<Pick<CommonFile, 'accuracy'>>;
  configure(
    file: Pick<CommonFile, 'accuracy'>,
    context: StationaryContext,
  ): StationaryConfiguration<Results>;
  configureStates(source: Source): StatesConfiguration;
}

export type Method<Results> = TimeDependentMethod<Results> | StationaryMethod<Results>;

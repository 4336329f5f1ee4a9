import type { Accuracy, FieldFree, Plan } from '../../methods/method.js';
import type { Laser } from '../../pulse/laser.js';
import type { Observable } from '../common-schema.js';
import type { Source } from '../source.js';

/** What a method's reader is given besides its own keys. */
export interface Context {
  readonly source: Source;
  readonly laser: Laser;
  readonly accuracy: Accuracy;
  readonly observe: readonly Observable[];
}

/** What it makes of them.  */
export interface Configuration<Results> {
  readonly plan: Plan<Results>;
  /** For `run.yaml`: the method's own keys, with nothing left out. */
  readonly filled: {
    readonly target: object;
    readonly numerics: object;
    readonly [key: string]: unknown;
  };
  /** The files that `filled` names, with the paths that they are to be copied from. */
  readonly attachments?: Readonly<Record<string, string>>;
}

/** The same for the target alone. */
export interface StatesConfiguration extends Omit<Configuration<never>, 'plan'> {
  readonly solve: () => FieldFree;
}

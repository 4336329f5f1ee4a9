/** The way to a key of a run file: `['pulses', 0, 'intensity']`. */
export type KeyPath = readonly (string | number)[];

/** Where a fault lies. Physics code gives the key; the input layer adds the file and the line. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly key?: KeyPath;
}

function describePlace({ file, line, key }: Place): string {
  const position = file === undefined ? '' : `${file}${line === undefined ? '' : `:${line}`}: `;
  return position + (key?.length ? `${key.join('.')}: ` : '');
}

/** The input cannot be run as it stands. The command exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly place: Place = {},
  ) {
    super(`${describePlace(place)}${problem}. ${remedy}`);
  }

  /** The same fault, with whatever it did not yet know of its place. */
  at(place: Place): InputError {
    return new InputError(this.problem, this.remedy, { ...place, ...this.place });
  }
}

/** Throws the fault of a key, which is given with dots: `numerics.grid.box`. */
export function refuse(key: string, problem: string, remedy: string): never {
  throw new InputError(problem, remedy, { key: key.split('.') });
}

/** A calculation that began could not finish. The command exits with 1. */
export class CalculationError extends Error {
  override readonly name = 'CalculationError';
}

/** The `code` of a failed system call (`ENOENT`, `ENOSPC`), if that is what `error` is. */
export function systemErrorCode(error: unknown): string | undefined {
  const isSystemError = error instanceof Error && 'code' in error && typeof error.code === 'string';
  return isSystemError ? (error.code as string) : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What `action` gives, or `undefined` if it throws: for work that the caller can do without. */
export function unlessFails<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** What `action` gives, or `undefined` if it finds fault with its input. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

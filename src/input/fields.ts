/** The building blocks of the run file's schema. Each words its own faults, with a remedy. */
import { closest, distance } from 'fastest-levenshtein';
import * as z from 'zod';
import { InputError, type KeyPath } from '../core/errors.js';
import { type DimensionName, DIMENSIONS, parseQuantity, splitQuantity } from '../core/units.js';
import { valueAt, withValue } from './source.js';

/** A quantity as it is written: `'800 nm'`, or a number in atomic units. */
export type Quantity = string | number;

/** Zod carries one string for a fault, so this character parts the problem from the remedy. */
const SEPARATOR = '\u001f';

function fault(problem: string, remedy: string): string {
  return problem + SEPARATOR + remedy;
}

function show(input: unknown): string {
  if (input === null) return 'an empty value';
  if (Array.isArray(input) && input.every((item) => typeof item === 'number'))
    return `[${input.join(', ').slice(0, 80)}]`;
  if (typeof input === 'bigint') return `${input}n`;
  if (typeof input === 'object') return Array.isArray(input) ? 'a list' : 'a set of keys';
  return typeof input === 'number' ? String(input) : `${JSON.stringify(input)}`.slice(0, 80);
}

/** The `error` option of a schema that wants `wanted`. */
export function expecting(
  wanted: string,
  remedy = `Give ${wanted}.`,
): { error: (issue: { input?: unknown }) => string } {
  return {
    error: ({ input }) =>
      fault(
        input === undefined ? 'this key is missing' : `${show(input)} is not valid here`,
        remedy,
      ),
  };
}

/** What `expecting` was told that `schema` wants, for the manual. */
export function wantedBy(schema: z.core.$ZodType): string | undefined {
  const message = schema._zod.def.error?.({ input: undefined } as never);
  return typeof message === 'string'
    ? /^Give (.*)\.$/.exec(message.split(SEPARATOR)[1])?.[1]
    : undefined;
}

function isSwapOf(word: string, name: string): boolean {
  const at = [...word].findIndex((letter, i) => letter !== name[i]);
  return at >= 0 && word.slice(0, at) + word[at + 1] + word[at] + word.slice(at + 2) === name;
}

/** `Did you mean "x"? ` if one of `known` is near `word`, else nothing. */
export function suggestion(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const lower = word.toLowerCase().slice(0, 80);
  const lowered = known.map((name) => name.toLowerCase());
  // Two swapped letters count as two edits, but are the likeliest slip.
  const nearest = lowered.includes(lower)
    ? lower
    : (lowered.find((name) => isSwapOf(lower, name)) ?? closest(lower, lowered));
  const isNear =
    distance(lower, nearest) <= Math.max(2, nearest.length / 3) &&
    distance(lower, nearest) < nearest.length;
  const index = isNear
    ? lowered.indexOf(nearest)
    : lowered.findIndex(
        (name) =>
          Math.min(lower.length, name.length) > 2 && (name.includes(lower) || lower.includes(name)),
      );
  return index < 0 ? '' : `Did you mean "${known[index]}"? `;
}

/** What other programs and papers call our keys. */
const SYNONYMS = new Map([
  ['phase', 'cep'],
  ['phi', 'cep'],
  ['delay', 'center'],
  ['t0', 'center'],
  ['omega', 'photonEnergy'],
  ['frequency', 'photonEnergy'],
  ['lambda', 'wavelength'],
  ['e0', 'amplitude'],
  ['field', 'amplitude'],
  ['shape', 'envelope'],
  ['ramp', 'rise'],
  ['gdd', 'chirp'],
  ['laser', 'pulses'],
  ['atom', 'target'],
  ['element', 'atom'],
  ['dt', 'step'],
  ['rmax', 'box'],
]);

/** Some slips of punctuation are valid YAML, and show only as a strange key. */
function keyHint(key: string, known: readonly string[]): string {
  if (/^\d/.test(key))
    return 'Inside { } a comma ends a value, so write numbers with a decimal point and no commas. ';
  if (/[:=]/.test(key)) return 'Put a colon and a space between a key and its value. ';
  const synonym = SYNONYMS.get(key.toLowerCase());
  return suggestion(synonym !== undefined && known.includes(synonym) ? synonym : key, known);
}

/** A set of keys, of which no other is allowed. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
  example: string,
): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? fault(
            'unknown key',
            `${keyHint(issue.keys[0], keys)}The keys here are ${keys.filter((key) => key !== '$schema').join(', ')}.`,
          )
        : expecting(`keys and values, such as ${example}`).error(issue),
  });
}

export function choice<const Names extends readonly string[]>(
  names: Names,
): z.ZodType<Names[number], Names[number]> {
  return z.enum(names, {
    error: (issue) => {
      const hint = typeof issue.input === 'string' ? suggestion(issue.input, names) : '';
      return expecting('', `${hint}Use one of ${names.join(', ')}.`).error(issue);
    },
  });
}

export function text(wanted: string): z.ZodString {
  return z.string(expecting(wanted)).min(1, expecting(wanted));
}

export function flag(): z.ZodBoolean {
  return z.boolean(expecting('true or false'));
}

/** Numbers or text, converted by a function that throws `InputError`. */
export function converted<T>(
  wanted: string,
  convert: (input: Quantity) => T,
): z.ZodType<T, Quantity> {
  return z.union([z.number(), z.string()], expecting(wanted)).transform((input, context) => {
    try {
      return convert(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: fault(error.problem, error.remedy) });
      return z.NEVER;
    }
  });
}

/** A plain number that passes `accept`. */
export function number(
  wanted: string,
  accept: (value: number) => boolean = () => true,
): z.ZodType<number, Quantity> {
  return converted(wanted, (input) => {
    const parts = splitQuantity(String(input));
    if (parts?.unit === '' && accept(parts.value)) return parts.value;
    throw new InputError(`${show(input)} is not valid here`, `Give ${wanted}.`);
  });
}

export function integer(least: number, most: number): z.ZodType<number, Quantity> {
  return number(
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

type Sign = 'positive' | 'non-negative' | 'any';

export function signedQuantity(input: Quantity, dimension: DimensionName, sign: Sign): number {
  const value = parseQuantity(input, dimension);
  if (sign === 'any' || value > 0 || (value === 0 && sign === 'non-negative')) return value;
  const { noun, example } = DIMENSIONS[dimension];
  throw new InputError(
    `${input} is ${value < 0 ? 'negative' : 'zero'}`,
    `Give ${noun} ${sign === 'positive' ? 'above zero' : 'of zero or more'}, such as ${example}.`,
  );
}

/** A quantity, converted to atomic units. */
export function quantity(
  dimension: DimensionName,
  sign: Sign = 'positive',
): z.ZodType<number, Quantity> {
  const { noun, example } = DIMENSIONS[dimension];
  return converted(`${noun}, such as ${example}`, (input) =>
    signedQuantity(input, dimension, sign),
  );
}

/** Of a union's faults, those of the branch that has the value's type. */
function unfold(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const fitting = issue.errors.find((branch) =>
    branch.some(
      ({ path, code }) => path.length > 0 || code === 'unrecognized_keys' || code === 'custom',
    ),
  );
  return (
    fitting?.flatMap((inner) => unfold({ ...inner, path: [...issue.path, ...inner.path] })) ?? [
      issue,
    ]
  );
}

/** The names that would do where `issue` lies, each with its key. */
function namesWanted(issue: z.core.$ZodIssue, prefix: KeyPath = []): [KeyPath, unknown][] {
  const key = [...prefix, ...issue.path] as KeyPath;
  if (issue.code === 'invalid_value') return issue.values.map((name) => [key, name]);
  if (issue.code !== 'invalid_union') return [];
  return issue.errors.flat().flatMap((inner) => namesWanted(inner, key));
}

/** `value` with `Gaussian` spelt `gaussian`, and so on. */
function respelt(value: unknown, issues: readonly z.core.$ZodIssue[]): unknown {
  const names = issues.flatMap((issue) => namesWanted(issue));
  return names.reduce((whole, [key, name]) => {
    const written = valueAt(whole, key);
    if (typeof written !== 'string' || typeof name !== 'string' || written === name) return whole;
    const isMeant = written.toLowerCase() === name.toLowerCase();
    return isMeant ? withValue(whole, key.map(String), name) : whole;
  }, value);
}

/** `value` as `schema` converts it. A misspelt key is told first, since it explains a missing one. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const first = schema.safeParse(value);
  if (first.success) return first.data;
  const result = schema.safeParse(respelt(value, first.error.issues));
  if (result.success) return result.data;
  const issues = result.error.issues.flatMap(unfold);
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const key = [
    ...issue.path,
    ...(issue.code === 'unrecognized_keys' ? [issue.keys[0]] : []),
  ] as KeyPath;
  const [problem, remedy = 'See docs/run-file.md.'] = issue.message.split(SEPARATOR);
  throw new InputError(problem, remedy, { key });
}

/** Runs `action`, and puts `prefix` before the key of any fault that has no file of its own. */
export function within<T>(prefix: KeyPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    throw new InputError(error.problem, error.remedy, {
      key: [...prefix, ...(error.place.key ?? [])],
    });
  }
}

import * as z from 'zod';
import { InputError } from './core/errors.js';
import type { FloquetResults } from './methods/floquet/settings.js';
import type { RtccResults } from './methods/rtcc/settings.js';
import type { AtomResponseResults } from './methods/response/atom/settings.js';
import type { MoleculeResponseResults } from './methods/response/molecule/settings.js';
import type { SaeResults } from './methods/sae/settings.js';
import type { TdcisResults } from './methods/tdcis/settings.js';
import type { TdeomccResults } from './methods/tdeomcc/settings.js';
import { choice } from './io/run-file/fields.js';
import { suggestion } from './io/run-file/suggestion.js';
import { validate } from './io/run-file/validate.js';
import type { Method } from './contracts/method.js';
import * as floquet from './methods/floquet/schema.js';
import * as rtcc from './methods/rtcc/schema.js';
import * as response from './methods/response/schema.js';
import * as sae from './methods/sae/schema.js';
import * as saeStates from './methods/sae/states.js';
import * as tdcis from './methods/tdcis/schema.js';
import * as tdcisStates from './methods/tdcis/states.js';
import * as tdeomcc from './methods/tdeomcc/schema.js';

/**
 * The table of methods. A module that is imported whole above is touched only when its entry is
 * called, and scripts/bundle.js loads it only then, so that a run pays for its own method alone.
 */
const METHODS = {
  sae: () =>
    ({
      kind: 'time-dependent',
      schema: sae.saeSchema,
      observe: ['hhg'],
      configure: sae.configureSae,
      configureStates: saeStates.configureSaeStates,
    }) as const,
  tdcis: () =>
    ({
      kind: 'time-dependent',
      schema: tdcis.tdcisSchema,
      observe: ['hhg'],
      configure: tdcis.configureTdcis,
      configureStates: tdcisStates.configureTdcisStates,
    }) as const,
  floquet: () =>
    ({
      kind: 'stationary',
      schema: floquet.floquetSchema,
      configure: floquet.configureFloquet,
      configureStates: floquet.configureFloquetStates,
    }) as const,
  rtcc: () =>
    ({
      kind: 'time-dependent',
      schema: rtcc.rtccSchema,
      observe: ['absorption'],
      configure: rtcc.configureRtcc,
      configureStates: rtcc.configureRtccStates,
    }) as const,
  response: () =>
    ({
      kind: 'stationary',
      schema: response.responseSchema,
      forms: response.responseForms,
      configure: response.configureResponse,
      configureStates: response.configureResponseStates,
    }) as const,
  tdeomcc: () =>
    ({
      kind: 'time-dependent',
      schema: tdeomcc.tdeomccSchema,
      observe: ['absorption'],
      configure: tdeomcc.configureTdeomcc,
      configureStates: tdeomcc.configureTdeomccStates,
    }) as const,
};

export interface ResultsByMethod {
  readonly sae: SaeResults;
  readonly response: MoleculeResponseResults | AtomResponseResults;
  readonly floquet: FloquetResults;
  readonly tdcis: TdcisResults;
  readonly rtcc: RtccResults;
  readonly tdeomcc: TdeomccResults;
}

export type MethodName = keyof typeof METHODS;
export type Results = ResultsByMethod[MethodName];

/** An entry with `forms` has several kinds of run file, of which its `schema` checks only what they share. */
type FormOf<Entry extends { schema: z.ZodType }> = Entry extends { forms(): (infer Form)[] }
  ? Form
  : Entry['schema'];

/** A run file, as it is written. */
export type RunFile = z.input<FormOf<ReturnType<(typeof METHODS)[MethodName]>>>;

const NAMES = Object.keys(METHODS) as MethodName[];

export function methodOf(value: unknown): MethodName {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError(
      'this is not a run file',
      'It needs the keys method, target and pulses; `attoprop init` writes an example.',
      { key: [] },
    );
  }
  const keys = Object.keys(value);
  const misspelt = keys.includes('method')
    ? undefined
    : keys.find((key) => suggestion(key, ['method']));
  if (misspelt !== undefined)
    throw new InputError('unknown key', 'Did you mean "method"?', { key: [misspelt] });
  return validate(z.object({ method: choice(NAMES) }), value).method;
}

export function methodNamed(name: MethodName): Method<Results> {
  return METHODS[name]();
}

/** The schema of every kind of run file. */
export function runFileForms(): z.ZodType[] {
  const entries = NAMES.map((name) => METHODS[name]());
  return entries.flatMap((entry): z.ZodType[] =>
    'forms' in entry ? entry.forms() : [entry.schema],
  );
}

/** The JSON Schema of a run file, for editors. */
export function runFileJsonSchema(): object {
  return {
    title: 'attoprop run file',
    ...z.toJSONSchema(z.union(runFileForms()), { io: 'input', target: 'draft-7' }),
  };
}

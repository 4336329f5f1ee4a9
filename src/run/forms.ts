/** The types and the JSON Schema of all run files, which follow from the registry. */
import * as z from 'zod';
import type { Form } from '../contracts/method.js';
import type { BasePlan } from '../contracts/plan.js';
import type { METHODS, OBSERVABLES } from '../registry.js';
import { METHOD_NAMES, type MethodName, methodNamed, type ObservableName } from './catalogue.js';
import { type commonKeys, type propagationKeys, schemaOf } from './schema.js';

type FormsOf<Name extends MethodName> = Awaited<
  ReturnType<(typeof METHODS)[Name]>
>['default']['forms'][number];

type ResultsOf<Each> = Each extends {
  configure(...all: never[]): { plan: BasePlan<infer Results> };
}
  ? Results
  : never;

export type ResultsByMethod = { readonly [Name in MethodName]: ResultsOf<FormsOf<Name>> };

type InputOf<Keys extends z.ZodRawShape> = z.input<z.ZodObject<Keys>>;

type KeysOf<Each> = Each extends { keys: infer Keys } ? (keys: Keys) => void : never;

/** The keys of all observables, as one shape. */
type ObservableKeys =
  KeysOf<Awaited<ReturnType<(typeof OBSERVABLES)[ObservableName]>>['default']> extends (
    keys: infer All,
  ) => void
    ? All
    : never;

type RunFileOf<Name, Each> = Each extends { keys: infer Keys extends z.ZodRawShape }
  ? { method: Name } & InputOf<
      Keys &
        typeof commonKeys &
        (Each extends { observe: unknown }
          ? typeof propagationKeys & Omit<ObservableKeys, keyof Keys>
          : unknown)
    >
  : never;

/** A run file, as it is written. */
export type RunFile = { [Name in MethodName]: RunFileOf<Name, FormsOf<Name>> }[MethodName];

/** Every kind of run file. All methods must be loaded. */
export function runFileForms(): { method: MethodName; form: Form; schema: z.ZodObject }[] {
  return METHOD_NAMES.flatMap((method) =>
    methodNamed(method).forms.map((form) => ({ method, form, schema: schemaOf(method, form) })),
  );
}

/** The JSON Schema of a run file, for editors. */
export function runFileJsonSchema(): object {
  const schemas = runFileForms().map(({ schema }) => schema);
  return {
    title: 'attoprop run file',
    ...z.toJSONSchema(z.union(schemas), { io: 'input', target: 'draft-7' }),
  };
}

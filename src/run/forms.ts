/** The types of all run files and of their results, which follow from the registry. */
import type * as z from 'zod';
import type { BasePlan } from '../contracts/plan.js';
import type { METHODS, OBSERVABLES } from '../registry.js';
import type { MethodName, ObservableName } from './catalogue.js';
import type { commonKeys, propagationKeys } from './schema.js';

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

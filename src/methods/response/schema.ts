/** `method: response` has two forms of run file. The target tells which is meant. */
import * as z from 'zod';
import type { AtomResponseResults } from './atom/settings.js';
import type { MoleculeResponseResults } from './molecule/settings.js';
import { commonKeys } from '../../contracts/common-schema.js';
import { type Source, valueAt } from '../../io/run-file/source.js';
import type {
  StatesConfiguration,
  StationaryConfiguration,
  StationaryContext,
} from '../../contracts/method.js';
import * as atom from './atom/schema.js';
import * as molecule from './molecule/schema.js';

/** Each form checks the other keys itself, so that its faults are told in its own terms. */
export const responseSchema = z.looseObject({ accuracy: commonKeys.accuracy });

export function responseForms(): (
  typeof molecule.moleculeResponseSchema | typeof atom.atomResponseSchema
)[] {
  return [molecule.moleculeResponseSchema, atom.atomResponseSchema];
}

function isAtom({ value }: Source): boolean {
  const has = (key: string): boolean => valueAt(value, ['target', key]) !== undefined;
  return has('atom') && !has('atoms') && !has('geometry');
}

export function configureResponse(
  _: unknown,
  context: StationaryContext,
): StationaryConfiguration<MoleculeResponseResults | AtomResponseResults> {
  const { source } = context;
  return isAtom(source)
    ? atom.configureAtomResponse(source)
    : molecule.configureMoleculeResponse(context);
}

export function configureResponseStates(source: Source): StatesConfiguration {
  return (
    isAtom(source) ? atom.configureAtomResponseStates : molecule.configureMoleculeResponseStates
  )(source);
}

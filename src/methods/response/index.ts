import type { Method, StationaryForm } from '../../contracts/method.js';
import { ATOM_RESPONSE_RESULTS, MOLECULE_RESPONSE_RESULTS } from './results.js';
import {
  atomResponseKeys,
  configureAtomResponse,
  configureAtomResponseStates,
} from './atom/schema.js';
import type { AtomResponseResults } from './atom/settings.js';
import {
  configureGround,
  configureMoleculeResponse,
  moleculeResponseKeys,
} from './molecule/schema.js';
import type { MoleculeResponseResults } from './molecule/solve.js';
import type { PlannedRun, TableSpec } from '../../contracts/table.js';

const refusesAverage = {
  problem: 'the method response gives tensors, which depend on no pulse',
  remedy: 'Remove this key.',
};

const molecule: StationaryForm<typeof moleculeResponseKeys, MoleculeResponseResults> = {
  target: 'molecule',
  summary: 'Polarizabilities, in the limit of a weak field.',
  keys: moleculeResponseKeys,
  results: MOLECULE_RESPONSE_RESULTS,
  refusesAverage,
  configure: configureMoleculeResponse,
  configureStates: configureGround,
};

const atom: StationaryForm<typeof atomResponseKeys, AtomResponseResults> = {
  target: 'atom',
  summary: 'Photoionization, in the limit of a weak field.',
  keys: atomResponseKeys,
  results: ATOM_RESPONSE_RESULTS,
  refusesAverage,
  configure: configureAtomResponse,
  configureStates: configureAtomResponseStates,
};

const isAtom = (run: PlannedRun): boolean => run.has('target', 'atom');

const tables: TableSpec[] = [
  {
    name: 'photoionization',
    isWritten: isAtom,
    pictures: ['photoionization', 'line-shapes'],
    plots: async () => ({ figures: (await import('./atom/plots.js')).photoionizationFigures }),
  },
  { name: 'resonances', isWritten: isAtom, isWrittenByStates: isAtom },
  { name: 'line_shapes', isWritten: isAtom },
  {
    name: 'polarizability',
    plots: async () => ({ figures: (await import('./plots.js')).polarizabilityFigures }),
  },
];

export default { forms: [molecule, atom], tables } satisfies Method;

import type { Method, StationaryForm } from '../../contracts/method.js';
import {
  atomResponseKeys,
  configureAtomResponse,
  configureAtomResponseStates,
} from './atom/schema.js';
import type { AtomResponseResults } from './atom/settings.js';
import {
  configureMoleculeResponse,
  configureMoleculeResponseStates,
  moleculeResponseKeys,
} from './molecule/schema.js';
import type { MoleculeResponseResults } from './molecule/settings.js';

const molecule: StationaryForm<typeof moleculeResponseKeys, MoleculeResponseResults> = {
  target: 'molecule',
  summary: 'Polarizabilities, in the limit of a weak field.',
  keys: moleculeResponseKeys,
  configure: configureMoleculeResponse,
  configureStates: configureMoleculeResponseStates,
};

const atom: StationaryForm<typeof atomResponseKeys, AtomResponseResults> = {
  target: 'atom',
  summary: 'Photoionization, in the limit of a weak field.',
  keys: atomResponseKeys,
  configure: configureAtomResponse,
  configureStates: configureAtomResponseStates,
};

export default { forms: [molecule, atom] } satisfies Method;

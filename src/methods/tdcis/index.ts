import type { Method, PropagatedForm } from '../../contracts/method.js';
import { configureTdcis, tdcisKeys } from './schema.js';
import { configureTdcisStates } from './states.js';
import type { TdcisResults } from './settings.js';

const atom: PropagatedForm<typeof tdcisKeys, TdcisResults> = {
  target: 'atom',
  summary: 'A closed-shell atom with all single excitations, on a radial grid.',
  keys: tdcisKeys,
  observe: ['hhg'],
  configure: configureTdcis,
  configureStates: configureTdcisStates,
};

export default { forms: [atom] } satisfies Method;

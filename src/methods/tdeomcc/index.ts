import type { Method, PropagatedForm } from '../../contracts/method.js';
import { configureTdeomcc, configureTdeomccStates, tdeomccKeys } from './schema.js';
import type { TdeomccResults } from './settings.js';

const molecule: PropagatedForm<typeof tdeomccKeys, TdeomccResults> = {
  target: 'molecule',
  summary: 'Time-dependent equation-of-motion coupled cluster.',
  keys: tdeomccKeys,
  observe: ['absorption'],
  configure: configureTdeomcc,
  configureStates: configureTdeomccStates,
};

export default { forms: [molecule] } satisfies Method;

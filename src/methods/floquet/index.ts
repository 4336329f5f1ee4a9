import type { Method, StationaryForm } from '../../contracts/method.js';
import { configureFloquet, configureFloquetStates, floquetKeys } from './schema.js';
import type { FloquetResults } from './settings.js';

const atom: StationaryForm<typeof floquetKeys, FloquetResults> = {
  target: 'atom',
  summary: 'One active electron in steady light, by complex scaling.',
  keys: floquetKeys,
  configure: configureFloquet,
  configureStates: configureFloquetStates,
};

export default { forms: [atom], uses: ['sae'] } satisfies Method;

import type { Method, PropagatedForm } from '../../contracts/method.js';
import { configureRtcc, configureRtccStates, rtccKeys } from './schema.js';
import type { RtccResults } from './settings.js';

const molecule: PropagatedForm<typeof rtccKeys, RtccResults> = {
  target: 'molecule',
  summary: 'Time-dependent coupled cluster, in a Gaussian basis.',
  keys: rtccKeys,
  observe: ['absorption'],
  configure: configureRtcc,
  configureStates: configureRtccStates,
};

export default { forms: [molecule] } satisfies Method;

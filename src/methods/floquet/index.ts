import type { Method, StationaryForm } from '../../contracts/method.js';
import type { PlannedRun, TableSpec } from '../../contracts/table.js';
import { FLOQUET_RESULTS } from './results.js';
import { configureFloquet, configureFloquetStates, floquetKeys } from './schema.js';
import type { FloquetResults } from './settings.js';

const atom: StationaryForm<typeof floquetKeys, FloquetResults> = {
  target: 'atom',
  summary: 'One active electron in steady light, by complex scaling.',
  keys: floquetKeys,
  results: FLOQUET_RESULTS,
  condition: 'In steady light or a static field.',
  configure: configureFloquet,
  configureStates: configureFloquetStates,
};

const SHAPE_KEYS = ['cycles', 'duration', 'intensityFwhm', 'fieldFwhm', 'sigma'];
const resolvesChannels = (run: PlannedRun): boolean => run.lists('observe', 'photoelectrons');

const tables: TableSpec[] = [
  {
    name: 'channels',
    isWritten: resolvesChannels,
    pictures: ['partial-rates'],
    plots: async () => ({ figures: (await import('./plots.js')).channelFigures }),
  },
  {
    name: 'angular_distributions',
    isWritten: resolvesChannels,
    plots: async () => ({ figures: (await import('./plots.js')).polarFigures }),
  },
  {
    name: 'envelope_rates',
    isWritten: (run) => SHAPE_KEYS.some((key) => run.has('pulses', 0, key)),
    plots: async () => ({ figures: (await import('./plots.js')).envelopeRateFigures }),
  },
];

export default { forms: [atom], tables, uses: ['sae'] } satisfies Method;

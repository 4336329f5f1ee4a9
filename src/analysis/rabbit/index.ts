/** `attoprop rabbit`: the phases of the sidebands in a delay scan, and what follows from them. */
import { largestBy, range, sum } from '../../core/arrays.js';
import { ATOMIC_TIME_IN_AS, ATOMIC_TIME_IN_FS, HARTREE_IN_EV } from '../../core/constants.js';
import { InputError } from '../../core/errors.js';
import { brief, wrapped } from '../../core/numbers.js';
import type { Cell } from '../../io/csv-writer.js';
import { fullWidth } from '../../pulse/even-series.js';
import type { NumberColumns } from '../../run/folder/stored-tables.js';
import { storedTimeline } from '../../run/folder/stored.js';
import type { Analysis } from '../analysis.js';
import { type CaseSeries, openCases, seriesAlong } from '../cases.js';
import { type BandOptions, parseBand } from '../compare/options.js';
import { type Comb, combOf } from './light.js';
import { describeLeftOut, type LeftOut, type Sideband, sidebandsOf } from './sidebands.js';

export interface RabbitOptions extends BandOptions {
  /** Whether to take the electrons that go towards the detector, in place of all. */
  readonly detector?: boolean;
}

/** What one delay scan gives. */
interface RabbitTrace {
  readonly lead: readonly Cell[];
  readonly delays: readonly number[];
  readonly sidebands: readonly Sideband[];
  readonly leftOut: readonly LeftOut[];
  readonly columns: NumberColumns;
  readonly train: {
    readonly columns: NumberColumns;
    readonly durations: readonly number[];
    /** The lowest and the highest harmonic in it. */
    readonly orders: readonly [number, number];
  };
}

const PULSE_ROWS = 1001;
const NOTABLE_PHASE_ERROR = 0.1;
const HEADINGS = [
  'sideband',
  'electron (eV)',
  'phase (rad)',
  'delay (as)',
  'of the light',
  'of the target',
];

function sidebandColumns(sidebands: readonly Sideband[], frequency: number): NumberColumns {
  const column = (of: (sideband: Sideband) => number): number[] => sidebands.map(of);
  const delayOf = (phase: number): number => (ATOMIC_TIME_IN_AS * phase) / (2 * frequency);
  return {
    order: column(({ order }) => order),
    energy_ev: column(({ energy }) => energy * HARTREE_IN_EV),
    phase: column(({ phase }) => phase),
    phase_error: column(({ phaseError }) => phaseError),
    delay_as: column(({ phase }) => delayOf(phase)),
    delay_error_as: column(({ phaseError }) => delayOf(phaseError)),
    light_delay_as: column(({ lightPhase }) => delayOf(lightPhase)),
    atomic_delay_as: column(({ phase, lightPhase }) => delayOf(wrapped(phase - lightPhase))),
    mean: column(({ mean }) => mean),
    contrast: column(({ contrast }) => contrast),
  };
}

/** Only sidebands that follow one another link the phases of the harmonics. */
function longestChain(sidebands: readonly Sideband[]): Sideband[] {
  const chains = sidebands.map((first, i) =>
    sidebands.slice(i).filter(({ order }, k) => order === first.order + 2 * k),
  );
  return largestBy(chains, ({ length }) => length);
}

/**
 * |Σ size exp(i (phase − qωt))|² over consecutive odd harmonics at ωt = `angle`: the mean pulse of their train.
 *
 * @param steps the phase of each harmonic less that of the one below it.
 */
function trainIntensity(sizes: readonly number[], steps: readonly number[], angle: number): number {
  let [re, im] = [0, 0];
  let phase = 0;
  sizes.forEach((size, k) => {
    re += size * Math.cos(phase);
    im += size * Math.sin(phase);
    phase += steps[k] - 2 * angle;
  });
  return re * re + im * im;
}

/** The retrieved and the true intensity over one period of the train, about its peak. */
function trainOf(all: readonly Sideband[], comb: Comb): RabbitTrace['train'] {
  const sidebands = longestChain(all);
  const orders = [sidebands[0].order - 1, ...sidebands.map(({ order }) => order + 1)];
  const sizes = orders.map((order) => comb.harmonic(order).size);
  const highest = sum(sizes) ** 2;
  const retrieved = sidebands.map(({ phase }) => phase);
  const ofLight = sidebands.map(({ lightPhase }) => lightPhase);
  const offsets = range(0, PULSE_ROWS).map((n) => Math.PI * (n / (PULSE_ROWS - 1) - 0.5));
  const peakOf = (steps: number[]): number =>
    largestBy(offsets, (offset) => trainIntensity(sizes, steps, offset));
  const about = (center: number, steps: number[]): number[] =>
    offsets.map((offset) => trainIntensity(sizes, steps, center + offset) / highest);
  const center = peakOf(retrieved);
  const rowInAs = (ATOMIC_TIME_IN_AS * Math.PI) / (PULSE_ROWS - 1) / comb.frequency;
  return {
    columns: {
      t_as: offsets.map((offset) => (ATOMIC_TIME_IN_AS * (center + offset)) / comb.frequency),
      retrieved: about(center, retrieved),
      true: about(center, ofLight),
    },
    orders: [orders[0], orders[orders.length - 1]],
    durations: [retrieved, ofLight].map(
      (steps) => rowInAs * fullWidth(Float64Array.from(about(peakOf(steps), steps)), 'peak'),
    ),
  };
}

function traceOf({ lead, members }: CaseSeries<NumberColumns>, options: BandOptions): RabbitTrace {
  const jobs = members.map(({ folder }) => storedTimeline(folder));
  const tables = members.map(({ item }) => item);
  const combs = jobs.map(({ laser }) => combOf(laser));
  const [comb] = combs;
  const band = parseBand(options, { kind: 'order', size: 1 }, comb.frequency, 0.5);
  const [{ ionizationPotential }] = jobs;
  if (ionizationPotential === undefined)
    throw new InputError(
      'this target has no ionization potential, from which the sidebands are placed',
      'RABBIT needs an atom or a molecule.',
    );
  const threshold = ionizationPotential + comb.ponderomotive;
  const { sidebands, leftOut } = sidebandsOf(combs, tables, threshold, band);
  return {
    lead,
    sidebands,
    leftOut,
    delays: combs.map(({ delay }) => delay * ATOMIC_TIME_IN_FS),
    columns: sidebandColumns(sidebands, comb.frequency),
    train: trainOf(sidebands, comb),
  };
}

function findingsOf({ lead, columns, train }: RabbitTrace): string[][] {
  const rows = columns.order.map((order, k) => [
    String(order),
    columns.energy_ev[k].toFixed(2),
    columns.phase[k].toFixed(4),
    `${columns.delay_as[k].toFixed(1)} ± ${brief(columns.delay_error_as[k], 1)}`,
    columns.light_delay_as[k].toFixed(1),
    columns.atomic_delay_as[k].toFixed(1),
  ]);
  const pulses = ['retrieved', 'true'].map((kind, i) => [
    'pulse',
    `${train.durations[i].toFixed(1)} as`,
    kind,
    `H${train.orders[0]} to H${train.orders[1]}`,
  ]);
  return [...(lead.length > 1 ? [[lead.slice(1).join(', ')]] : []), ...rows, ...pulses];
}

function tablesOf(traces: readonly RabbitTrace[], leading: readonly string[]): Analysis['tables'] {
  const beats = traces.flatMap(({ lead, delays, sidebands }) =>
    sidebands.map(({ order, yields }) => ({
      lead: [...lead, order],
      columns: { delay_fs: delays, yield: yields },
    })),
  );
  const pulses = traces.map(({ lead, train }) => ({ lead, columns: train.columns }));
  return {
    rabbit: { leading, blocks: traces },
    rabbit_yields: { leading: [...leading, 'order'], blocks: beats },
    rabbit_pulse: { leading, blocks: pulses },
  };
}

export function rabbit(directory: string, options: RabbitOptions): Analysis {
  const stored = openCases(directory);
  const along = stored.parameters.findIndex(({ path }) => /^pulses\.\d+\.center$/.test(path));
  const name = options.detector ? 'detector' : 'photoelectrons';
  const tables = stored.tables(name);
  if (along < 0 || !tables.some(Boolean)) {
    throw new InputError(
      along < 0 ? `${directory} is not a scan of a pulse's center` : `the scan has no ${name}.csv`,
      'It needs observe: [photoelectrons], and photoelectrons.detector for --detector. `attoprop init rabbit` writes an example.',
    );
  }
  const traces = seriesAlong(stored, along, tables).map(({ lead, members }, point) =>
    traceOf({ lead: [point, ...lead], members }, options),
  );
  const unsure = traces
    .flatMap(({ sidebands }) => sidebands)
    .filter(({ phaseError }) => !(phaseError < NOTABLE_PHASE_ERROR));
  const warnings = [...new Set(unsure.map(({ order }) => order))].map(
    (order) =>
      `sideband ${order} does not beat as a cosine, so its phase is uncertain. Lower the intensities, or lengthen the pulses.`,
  );
  const leftOut = traces.flatMap((trace, point) =>
    trace.leftOut.map((each) => ({ point, ...each })),
  );
  warnings.unshift(...new Set(leftOut.map(describeLeftOut)));
  const pulses = traces.map(({ train: { durations, orders } }, point) => ({
    point,
    harmonics: orders,
    retrievedDurationAs: durations[0],
    trueDurationAs: durations[1],
  }));
  const others = stored.parameters.flatMap(({ column }, i) => (i === along ? [] : [column]));
  return {
    record: { options, pulses, leftOut, warnings },
    findings: [HEADINGS, ...traces.flatMap(findingsOf)],
    tables: tablesOf(traces, ['point', ...others]),
  };
}

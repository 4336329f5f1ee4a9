/** The observables on series in memory, and on a target with no ionization potential. */
import { join } from 'node:path';
import test from 'ava';
import { type Form, isPropagated } from '../../src/contracts/method.js';
import { Source } from '../../src/io/run-file/source.js';
import { selectKernels } from '../../src/kernels/select.js';
import { curveFigures, loadCurve } from '../../src/report/curves.js';
import { executeJob } from '../../src/run/execute.js';
import { timelineOf } from '../../src/run/job.js';
import { runInMemory } from '../../src/run/memory.js';
import { createJob, planJob } from '../../src/run/planning.js';
import { readSettings } from '../../src/run/settings.js';
import { observedChanges } from '../../src/run/spectra/observe.js';
import { nearRelative, readCsv, scratch, simulate } from '../helpers.js';

const PUMP_AND_PROBE = {
  method: 'sae',
  target: { atom: 'H' },
  pulses: [
    { photonEnergy: 0.2, amplitude: 0.02, cycles: 2 },
    { photonEnergy: 0.4, amplitude: 0.001, cycles: 2, center: 10 },
  ],
  observe: ['hhg', 'gabor', 'absorption'],
  probe: 1,
  time: { end: 80 },
  accuracy: 'draft',
};
const CHANNELS = {
  method: 'tdcis',
  target: { atom: 'Ne' },
  pulses: [{ photonEnergy: '60 eV', intensity: '1e14 W/cm2', cycles: 2 }],
  accuracy: 'draft',
};

for (const [file, names] of [
  [PUMP_AND_PROBE, ['hhg', 'gabor', 'absorption', 'transient_absorption']],
  [CHANNELS, ['hhg', 'hhg_channels']],
] as const) {
  test(`${file.method}: a run in memory has the very tables of a run in a folder`, async (t) => {
    const { csv } = await simulate(file);
    const steps = runInMemory(createJob(Source.fromValue(file)), selectKernels('auto').kernels);
    let step = steps.next();
    while (!step.done) step = steps.next();
    const { tables } = step.value;
    t.deepEqual(
      tables.map(({ name }) => name),
      [...names],
    );
    for (const { name, columns } of tables) {
      // A file does not keep the sign of a zero.
      const plain = Object.entries(columns).map(([key, values]) => [
        key,
        Array.from(values, (value) => Number(value) + 0),
      ]);
      t.deepEqual(Object.fromEntries(plain), csv(name), name);
    }
  });
}

function withoutThreshold(form: Form): Form {
  if (!isPropagated(form)) return form;
  return {
    ...form,
    configure(file, context) {
      const { plan, ...rest } = form.configure(file, context);
      return { ...rest, plan: { ...plan, ionizationPotential: undefined } };
    },
  };
}

for (const [light, pulses] of Object.entries({
  pulses: PUMP_AND_PROBE.pulses,
  'a kick': [{ envelope: 'kick', amplitude: 0.001 }],
})) {
  test(`a target with no ionization potential has spectra and pictures in ${light}`, async (t) => {
    const file = { ...PUMP_AND_PROBE, pulses, probe: undefined, spectrum: { step: 0.0125 } };
    const settings = readSettings(Source.fromValue(file));
    const job = planJob({ ...settings, form: withoutThreshold(settings.form) });
    const out = scratch();
    await executeJob(job, { out });
    const usual = await simulate(file);
    // The row 30 is at 3/8 hartree, hydrogen's first line.
    for (const [name, column] of [
      ['hhg', 'intensity'],
      ['absorption', 'response'],
    ])
      nearRelative(
        t,
        readCsv(out, `${name}.csv`)[column][30],
        usual.csv(name)[column][30],
        0.02,
        name,
      );
    const context = timelineOf(job);
    t.true(observedChanges(context, out, out).every(({ size }) => size === 0));
    const [hhg, gabor] = context.observables.map(({ tables }) => tables[0]);
    const [spectrum] = curveFigures(join(out, 'hhg.csv'), await loadCurve(hhg as never), context);
    const map = (await gabor.plots?.())?.figures?.(join(out, 'gabor.csv'), {
      results: {},
      context,
    });
    t.deepEqual([spectrum.markers, map?.[0].curves], [[], []]);
    t.notRegex(spectrum.caption, /NaN|undefined/);
  });
}

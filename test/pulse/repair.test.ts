/** A table with a baseline, rounding or noise gives the field of the formula that it was made from. */
import { join } from 'node:path';
import test from 'ava';
import { InputError } from '../../src/core/errors.js';
import {
  readMeasuredSpectrum,
  assertPositive,
} from '../../src/analysis/compare/measured-spectrum.js';
import { pulseWidths } from '../../src/pulse/measured/field.js';
import { fieldScales } from '../../src/pulse/strong-field.js';
import { near, nearRelative, scratch } from '../helpers.js';
import { normals, tableText } from './forms.js';
import { laserOf, resolve, spectrumAt } from './measure.js';

const [OMEGA, E0] = [0.057, 0.05];
const PERIOD = (2 * Math.PI) / OMEGA;
const INFRARED = { photonEnergy: OMEGA, amplitude: E0 };
const XUV = { photonEnergy: 1.2, amplitude: 4e-5, envelope: 'gaussian', sigma: 12, center: 30 };
const TERAHERTZ = { photonEnergy: 0.008, amplitude: 0.002, envelope: 'gaussian', sigma: 200 };

/** Pulses, and the half length of their table. */
const SHAPES = {
  tight: [laserOf({ ...INFRARED, cycles: 6 }), 3 * PERIOD],
  padded: [laserOf({ ...INFRARED, cycles: 4.5, cep: 1.2 }), 6 * PERIOD],
  gaussian: [laserOf({ ...INFRARED, envelope: 'gaussian', sigma: 120, cep: 0.5 }), 900],
  flat: [laserOf({ ...INFRARED, envelope: 'flattop', cycles: 10, rise: '2 cycles' }), 5 * PERIOD],
  terahertz: [laserOf({ ...INFRARED, cycles: 6 }, TERAHERTZ), 1600],
};

const fileOf = (text) => join(scratch({ 'e.csv': text }), 'e.csv');
const same = (value) => value;

/** @param y gets the field, and the time over the table's half length. */
function tableOf(
  [laser, half],
  { x = same, y = same, perCycle = 64, header = 't (au),E (au)' } = {},
) {
  const count = Math.round((2 * half * perCycle) / PERIOD);
  const rows = Array.from({ length: count + 1 }, (_, i) => (2 * i) / count - 1).map(
    (u) => `${x(u * half)},${y(laser.field(u * half)[2], u)}`,
  );
  return fileOf([header, ...rows].join('\n'));
}

function largestGap(laser, [reference, half]) {
  let gap = 0;
  for (let time = 1 - half; time < half - 1; time += 1.7)
    gap = Math.max(gap, Math.abs(laser.field(time)[2] - reference.field(time)[2]));
  return gap / E0;
}

test('a clean table is left as it is, to the last bit', (t) => {
  for (const [name, shape] of Object.entries(SHAPES)) {
    const file = tableOf(shape, { perCycle: 100 });
    const { laser, warnings } = resolve({ file });
    t.is(largestGap(laser, [laserOf({ file, clean: false }), shape[1]]), 0, name);
    t.deepEqual(warnings, [], name);
  }
});

test('a baseline of 1% goes by default, as with clean: true, and stays under clean: false', (t) => {
  const random = normals(3);
  const baselines = {
    offset: () => 1,
    drift: (u) => u,
    'noisy drift': (u) => 1 - u + 0.01 * random(),
    curved: Math.exp,
  };
  for (const [name, shape] of Object.entries(SHAPES)) {
    for (const [kind, baseline] of Object.entries(baselines)) {
      const file = tableOf(shape, { y: (field, u) => field + 0.01 * E0 * baseline(u) });
      const { laser, warnings } = resolve({ file });
      near(t, largestGap(laser, shape), 0, 1e-3, `${name}, ${kind}`);
      near(t, laser.potential(laser.end)[2], 0, 1e-12);
      t.deepEqual(warnings, [], `${name}, ${kind}`);
      if (name !== 'tight') continue;
      t.deepEqual(laser.field(5), laserOf({ file, clean: true }).field(5));
      t.true(largestGap(laserOf({ file, clean: false }), shape) > 0.009);
    }
  }
});

test('a baseline under the pulse alone goes too, and so does the zero of a digitizer', (t) => {
  for (const [shape, y, header] of [
    [SHAPES.tight, (field, u) => field + 5e-4 * Math.cos((Math.PI * u) / 2) ** 2],
    [SHAPES.tight, (field, u) => field + 5e-4 * (u + 1 + Math.cos((Math.PI * u) / 2) ** 2)],
    [SHAPES.gaussian, (field, u) => field + 5e-4 * Math.exp(-((7.5 * u) ** 2) / 2)],
    [SHAPES.gaussian, (field) => field + 3 * E0, 't (au),E (arb.)'],
  ])
    near(t, largestGap(laserOf({ file: tableOf(shape, { y, header }) }), shape), 0, 1e-4);
});

test('rounding and noise change neither the field nor the frequencies that set the step', (t) => {
  const random = normals(5);
  const faults = {
    decimals: [{ y: (field) => field.toFixed(5) }, 3e-4],
    digits: [{ y: (field) => field.toPrecision(3) }, 1.5e-3],
    bits: [{ y: (field) => Math.round(field / 5e-4) * 5e-4, perCycle: 300 }, 6e-3],
    times: [{ x: (time) => time.toFixed(1) }, 2e-4],
    'repeated times': [{ x: (time) => time.toFixed(0), perCycle: 171 }, 3e-4],
    noise: [{ y: (field) => field + 1e-5 * random() }, 1e-3],
  };
  for (const [name, shape] of Object.entries(SHAPES)) {
    const clean = fieldScales(laserOf({ file: tableOf(shape) })).highestFrequency;
    for (const [kind, [fault, tolerance]] of Object.entries(faults)) {
      const { laser, warnings } = resolve({ file: tableOf(shape, fault) });
      near(t, largestGap(laser, shape), 0, tolerance, `${name}, ${kind}`);
      nearRelative(t, fieldScales(laser).highestFrequency, clean, 0.05, `${name}, ${kind}`);
      t.deepEqual(warnings, [], `${name}, ${kind}`);
    }
  }
});

test('weak XUV light that stands above the rounding is kept, with a baseline or without', (t) => {
  const laser = laserOf({ ...INFRARED, envelope: 'gaussian', sigma: 80 }, XUV);
  for (const offset of [0, 5e-4]) {
    const y = (field) => (field + offset).toFixed(5);
    const read = laserOf({ file: tableOf([laser, 600], { y, perCycle: 100 }) });
    const expected = XUV.amplitude * XUV.sigma * Math.sqrt(Math.PI / 2);
    nearRelative(t, spectrumAt(read, XUV.photonEnergy).modulus, expected, 0.1);
    t.true(spectrumAt(read, 2.2).modulus < 0.003 * expected);
  }
});

test('a weak infrared field beside an attosecond pulse is no baseline', (t) => {
  const attosecond = { photonEnergy: 0.7, amplitude: E0, envelope: 'gaussian', sigma: 12 };
  const shape = [laserOf(attosecond, { ...INFRARED, amplitude: 0.02 * E0, cycles: 4 }), 2 * PERIOD];
  const random = normals(9);
  for (const [offset, noise] of [
    [0, 0],
    [0, 3e-4],
    [0.03, 0],
    [0.03, 3e-4],
  ]) {
    const y = (field) => field + E0 * (offset + noise * random());
    const laser = laserOf({ file: tableOf(shape, { y, perCycle: 400 }) });
    near(t, largestGap(laser, shape), 0, 1e-4 + 5 * noise, `${offset}, ${noise}`);
  }
});

test('a unipolar pulse stays if the header calls it a field, and is otherwise refused', (t) => {
  const bump = (u) => E0 * Math.exp(-((5 * u) ** 2));
  const y = (_, u) => bump(u);
  const { laser, warnings } = resolve({ file: tableOf(SHAPES.tight, { y }) });
  nearRelative(t, -laser.potential(laser.end)[2], (E0 * 3 * PERIOD * Math.sqrt(Math.PI)) / 5, 1e-9);
  t.regex(warnings.join(), /net area/);
  for (const [table, message] of [
    [{ y, header: 't (as),signal (a.u.)' }, /hardly changes sign.*clean: false/],
    [{ y, header: '' }, /looks like a spectrum.*clean: false/],
    [{ y: (field, u) => field + 0.4 * bump(u) }, /baseline or a unipolar pulse/],
    [{ y: (field) => field + 0.22 * E0 }, /baseline or a static field/],
    [{ y: (_, u) => E0 * Math.sin(17 * (u + 1)) }, /while the light is on/],
  ]) {
    const file = tableOf(SHAPES.tight, table);
    t.throws(() => resolve({ file }), { instanceOf: InputError, message });
    t.notThrows(() => resolve({ file, clean: false }));
  }
});

test('a static field, or a ramp up to one, stays as it is, and no field is refused', (t) => {
  const ramp = (u) => Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, u + 0.5))) ** 2;
  for (const shape of [() => 1, (u) => u + 1, ramp]) {
    const { laser } = resolve({ file: tableOf(SHAPES.tight, { y: (_, u) => 0.01 * shape(u) }) });
    near(t, laser.field(PERIOD)[2], 0.01 * shape(1 / 3), 1e-10);
  }
  t.throws(() => resolve({ file: tableOf(SHAPES.tight, { y: () => 0 }) }), {
    message: /zero throughout/,
  });
});

/** A pulse of 20 fs at 800 nm, for each nm. */
const WIDTH = (4 * Math.LN2 * 0.024188843) / 20;
const WAVELENGTHS = Array.from({ length: 121 }, (_, i) => 680 + 2.5 * i);
const perEnergy = (nm) => Math.exp(-4 * Math.LN2 * ((45.5634 / nm - 0.0569542) / WIDTH) ** 2);
const perNm = (nm) => perEnergy(nm) * (800 / nm) ** 2;
const spectrumText = (header, rowOf, separator = ';') =>
  tableText(header, WAVELENGTHS.map(rowOf), separator);

test("a spectrometer's files give the pulse that they show", (t) => {
  const dark = (nm) => 0.3 + 0.001 * nm;
  const avantes =
    'Wave ;Sample ;Dark ;Reference;Scope Corrected for Dark\n[nm] ;[counts] ;[counts] ;[counts]\n';
  const footer = '\n\nDate and Time:  Mon Mar 03 10:00:00 2025\nTemperature (C): -60\nGain 1.5\n';
  for (const [text, unit] of [
    [`${spectrumText('#XAxisUnit;nm_air\n[Data]', (nm) => [nm, perNm(nm)])}[EndOfFile]`],
    [spectrumText('', (nm) => [nm, perNm(nm)], '\t') + footer, 'nm'],
    [spectrumText(avantes, (nm) => [nm, perNm(nm) + dark(nm), dark(nm), 7, perNm(nm)]), 'nm'],
    [spectrumText('nm;counts;dark', (nm) => [nm, perNm(nm) + dark(nm), dark(nm)])],
    [spectrumText('wavelength (nm);power (W/eV)', (nm) => [nm, perEnergy(nm)])],
    [spectrumText('energy (eV);counts per nm', (nm) => [1239.842 / nm, perNm(nm)])],
  ]) {
    const { laser, warnings } = resolve({ file: fileOf(text), amplitude: E0, unit });
    nearRelative(t, pulseWidths(laser.pulses[0]).duration * 0.024188843, 20, 1e-3, text);
    nearRelative(t, laser.pulses[0].scales.frequency, 0.0569542, 1e-4, text);
    t.deepEqual(warnings, []);
  }
});

test('a spectrum is never taken for a field, nor a field for a spectrum', (t) => {
  const axes = [same, (nm) => 1239.842 / nm, (nm) => 299792 / nm, (nm) => 1e7 / nm];
  const refuses = (text, keys, message) =>
    t.throws(() => resolve({ file: fileOf(text), amplitude: E0, ...keys }), { message }, text);
  for (const axis of axes) {
    for (const header of ['', 'x;y', 'Wave;counts', 'x (a.u.);y (a.u.)'])
      refuses(
        spectrumText(header, (nm) => [axis(nm), perNm(nm) - 0.02]),
        {},
        /looks like a spectrum/,
      );
  }
  const decibels = spectrumText('', (nm) => [nm, 10 * Math.log10(perNm(nm) + 1e-5)]);
  refuses(decibels, { clean: true }, /looks like a spectrum/);
  refuses(decibels, { unit: 'nm' }, /decibels/);
  const field = (nm) => [nm, perNm(nm) * Math.cos(0.4 * nm)];
  refuses(spectrumText('', field), { unit: 'nm' }, /below zero/);
  refuses(spectrumText('x;amplitude', field), { unit: 'nm' }, /below zero/);
  refuses(spectrumText('time;signal', field), { unit: 'nm' }, /contradicts/);
  refuses(spectrumText('detuning (THz);power', field), {}, /another zero/);
  const degrees = (nm) => [nm, perNm(nm), (0.05 * (nm - 800) ** 2) % 360];
  refuses(spectrumText('nm;power;phase', degrees), {}, /phase \(deg\)/);
  const file = fileOf(spectrumText('', field));
  t.throws(() => assertPositive(readMeasuredSpectrum(file, { unit: 'nm' }), file), {
    message: /below zero/,
  });
});

test('the part of a spectrum at zero frequency, which a baseline leaves, goes', (t) => {
  const pulseWith = (hump) => {
    const rows = Array.from({ length: 400 }, (_, i) => 3e-4 * i).map((omega) => [
      omega,
      Math.exp(-(((omega - OMEGA) * 120) ** 2)) + hump * Math.exp(-((omega * 400) ** 2)),
    ]);
    return resolve({ file: fileOf(tableText('omega (au),power', rows)), amplitude: E0 });
  };
  for (const hump of [1e-3, 3]) {
    const { laser, warnings } = pulseWith(hump);
    near(t, largestGap(laser, [pulseWith(0).laser, 900]), 0, 2e-4);
    t.deepEqual(warnings, []);
  }
});

test("compare's signal loses its dark counts, and is for each unit that its heading names", (t) => {
  const read = (header, rowOf) => readMeasuredSpectrum(fileOf(spectrumText(header, rowOf)), {});
  t.true(read('nm;counts;dark', (nm) => [nm, 5, 2]).values.every((value) => value === 3));
  const [perAxis, stated] = [
    read('nm;counts', (nm) => [nm, 1]),
    read('energy (eV);counts/nm', (nm) => [1239.841984 / nm, 1]),
  ];
  nearRelative(t, stated.jacobians[7], perAxis.jacobians[7], 1e-7);
  t.throws(() => read('binding energy (eV);counts', (nm) => [nm, 1]), { message: /kinetic/ });
});

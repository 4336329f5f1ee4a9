import { join } from 'node:path';
import test from 'ava';
import { check } from '../../src/index.js';
import { parseAssignment, Source } from '../../src/io/run-file/source.js';
import { nearRelative, scratch } from '../helpers.js';

const HEAD = 'method: sae\ntarget: { atom: H }\npulses:\n';
const TEXT = `${HEAD}  - wavelength: 0.8 µm\n    intensity: 1e14 W/cm²\n    cycles: 6\n`;

function checkText(text, options, files) {
  return check(join(scratch({ 'run.yaml': text, ...files }), 'run.yaml'), options);
}

function checkPulse(pulse, files) {
  return checkText(`${HEAD}  - ${pulse}\n`, {}, files);
}

test('a run file means the same however it was saved or pasted', (t) => {
  const { pulses } = checkText(TEXT);
  const forms = [
    `\ufeff${TEXT.replaceAll('\n', '\r\n')}`,
    Buffer.from(TEXT, 'latin1'),
    Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    TEXT.replaceAll(' ', '\u00a0'),
    TEXT.replace('0.8 µm', '“0.8\u2009µm”')
      .replace('sae', '‘sae’')
      .replace('cycles', 'cycles\u200b'),
    `---\n${TEXT.replace('6', '"6"')}...\n`,
    JSON.stringify(
      {
        method: 'sae',
        target: { atom: 'H' },
        pulses: [{ wavelength: '0.8 um', intensity: '1e14 W/cm2', cycles: 6 }],
      },
      null,
      '\t',
    ),
  ];
  for (const form of forms) t.deepEqual(checkText(form).pulses, pulses);
});

test('check gives the derived quantities of the textbook formulas', (t) => {
  const [{ carrier }] = checkText(TEXT).pulses;
  // Up = 9.337e-14 eV × I/(W/cm²) × (λ/µm)²
  const up = (9.337 * 0.64) / 27.2114;
  nearRelative(t, carrier.ponderomotiveEnergy, up, 1e-4);
  nearRelative(t, carrier.keldyshParameter, Math.sqrt(0.25 / up), 1e-4);
  nearRelative(t, carrier.cutoffEnergy, 0.5 + 3.17 * up, 1e-4);
  nearRelative(t, carrier.quiverRadius, (2 * Math.sqrt(up)) / (1239.84 / 800 / 27.2114), 1e-4);
});

test('anchors and merge keys share settings between pulses', (t) => {
  const { pulses } = checkPulse(
    '&a { photonEnergy: 1, amplitude: 0.01, duration: 40 }\n  - { <<: *a, center: 100 }',
  );
  t.like(pulses, [{ start: -20 }, { start: 80, carrier: pulses[0].carrier }]);
});

test("a pulse's own keys replace those of its preset, and their rivals", (t) => {
  const { settings } = checkPulse('{ preset: few-cycle, photonEnergy: 1, cycles: 5 }');
  t.like(settings.pulses[0], { photonEnergy: 1, cycles: 5, intensity: '1e14 W/cm2' });
  for (const key of ['preset', 'wavelength', 'intensityFwhm'])
    t.false(key in settings.pulses[0], key);

  const files = {
    'mine.yaml': '{ photonEnergy: 1, amplitude: 0.01, duration: 80, envelope: flattop, rise: 20 }',
  };
  t.is(checkPulse('{ preset: mine.yaml }', files).settings.pulses[0].rise, 20);
  t.is(
    checkPulse('{ preset: mine.yaml, envelope: sin2 }', files).settings.pulses[0].rise,
    undefined,
  );
});

test('--set replaces, adds and removes keys and entries, and leaves the source as it was', (t) => {
  const value = { pulses: [{ cycles: 6, cep: 1 }, { cycles: 2 }] };
  const set = (...assignments) =>
    Source.fromValue(value).with(Object.fromEntries(assignments.map(parseAssignment))).value;
  t.deepEqual(
    set('pulses.0.cycles=null', 'pulses[0].duration = 5 fs', 'pulses.1=null', 'time.end=1e3'),
    {
      pulses: [{ cep: 1, duration: '5 fs' }],
      time: { end: 1000 },
    },
  );
  t.deepEqual(set('pulses.2={ polarization: [1, 0, 0] }').pulses[2], { polarization: [1, 0, 0] });
  t.deepEqual(set('pulses.0.chirp=null'), { pulses: [{ cycles: 6, cep: 1 }, { cycles: 2 }] });
  t.deepEqual(set('average.focus=null'), value);
  t.throws(() => set('pulse.0.cep=null'), { message: /Did you mean "pulses"/ });
  t.deepEqual(value.pulses, [{ cycles: 6, cep: 1 }, { cycles: 2 }]);
});

test('--set on one pulse does not reach another that is its alias', (t) => {
  const text = `${HEAD}  - &a { photonEnergy: 1, amplitude: 0.01, duration: 40 }\n  - *a\n`;
  t.like(checkText(text, { set: { 'pulses.1.center': 100 } }).pulses, [{ end: 20 }, { end: 120 }]);
});

test('a sure slip is refused, a likely one is warned of, and what it was meant to be is neither', (t) => {
  const warningsOf = (keys) =>
    checkPulse(`{ wavelength: 800 nm, intensity: 1e13 W/cm2, ${keys} }`).warnings.filter(
      (warning) => warning.startsWith('pulses.0: '),
    );
  const flat = 'cycles: 6, envelope: flattop';
  for (const [slip, meant, message] of [
    ['intensityFwhm: 5', 'intensityFwhm: 5 fs', /only 0\.0453 cycles wide/],
    ['cycles: 6, cep: 90', 'cycles: 6, cep: 90 deg', /taken in radians/],
    ['cycles: 6, cep: 22.5', 'cycles: 6, cep: 22.5 rad', /taken in radians/],
    ['cycles: 6, cep: "-45"', 'cycles: 6, cep: 21.99', /taken in radians/],
    [`${flat}, rise: 2`, `${flat}, rise: 2 cycles`, /quarter of a cycle/],
  ]) {
    t.throws(() => warningsOf(slip), { message });
    t.regex(warningsOf(`${slip}, literal: true`).join(), message);
    t.deepEqual(warningsOf(meant), []);
  }
  t.regex(warningsOf('cycles: 6, cep: 7').join(), /taken in radians/);
  t.regex(warningsOf('intensityFwhm: 5 au').join(), /cycles wide/);
  t.regex(warningsOf('envelope: gaussian, duration: 25 fs').join(), /16 σ/);
});

test('a table with no units is taken in atomic units, with a warning', (t) => {
  const rows = Array.from({ length: 81 }, (_, i) => `${i} ${0.01 * Math.sin((Math.PI * i) / 40)}`);
  const { pulses, warnings } = checkPulse('{ file: e.dat }', { 'e.dat': rows.join('\n') });
  t.is(pulses[0].end, 80);
  t.regex(warnings.join(), /columns of e\.dat with no unit are taken in atomic units/);
});

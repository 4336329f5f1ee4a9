import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { check, InputError } from '../../src/index.js';
import { attoprop, scratch } from '../helpers.js';

const GOOD = `method: sae
target:
  atom: H
pulses:
  - wavelength: 800 nm
    intensity: 1e14 W/cm2
    cycles: 6
`;

const swap = (from, to) => GOOD.replace(from, to);
/** More keys of the pulse, from line 8 on. */
const inPulse = (...lines) => GOOD + lines.map((line) => `    ${line}\n`).join('');
const onlyPulse = (keys) => `${GOOD.slice(0, GOOD.indexOf('  - '))}  - { ${keys} }\n`;

function faultOf(t, text, files = {}, options = {}) {
  const folder = scratch({ 'run.yaml': text, ...files });
  const error = t.throws(
    () => check(join(folder, 'run.yaml'), options),
    { instanceOf: InputError },
    text,
  );
  t.regex(error.remedy, /^\S.{8,}[.?]$/s);
  t.notRegex(error.message, /undefined|\[object/);
  return error.message.replaceAll(join(folder, '/'), '');
}

/** Each case is a run file, the line and key that must be named, and what must be said. */
function refuses(title, cases) {
  test(`refused, with line, key and remedy: ${title}`, (t) => {
    for (const [text, place, pattern] of cases) {
      const message = faultOf(t, text);
      t.true(message.startsWith(`run.yaml:${place}: `), `${message}\nshould be at ${place}`);
      t.regex(message, pattern);
    }
  });
}

refuses('bad YAML', [
  ['', '1', /not a run file.*attoprop init/],
  [swap('  atom', '\tatom'), '3', /Indent with spaces/],
  [swap('    cycles', '   cycles'), '7', /bad YAML.*indentation/],
  [swap('intensity: ', 'intensity:'), '6', /colon and a space/],
  [inPulse('cycles: 7'), '8', /unique \(cycles\)/],
  [inPulse('polarization: [0, 0, 1'), '8', /brackets/],
  [`${GOOD}---\n${GOOD}`, '8', /one document/],
  [onlyPulse('photonEnergy: 1,55 eV'), '5: pulses.0.55 eV', /decimal point/],
  [onlyPulse('cycles:6'), '5: pulses.0.cycles:6', /colon and a space/],
]);

refuses('unknown keys at every level', [
  [swap('method', 'metod'), '1: metod', /Did you mean "method"/],
  ['target: { geometry: water.xyz }', '1: method', /sae, tdcis/],
  [
    'method: rtcc\ntarget: { atoms: [[He, 0, 0, 0]], basis: cc-pdvz }\npulses: [{ preset: few-cycle }]',
    '2: target.basis',
    /Did you mean "cc-pVDZ"/,
  ],
  [swap('pulses', 'laser'), '4: laser', /Did you mean "pulses"/],
  [swap('atom', 'Atom'), '3: target.Atom', /Did you mean "atom"/],
  [swap('wavelength', 'wavelenght'), '5: pulses.0.wavelenght', /Did you mean "wavelength"/],
  [inPulse('phase: 1'), '8: pulses.0.phase', /Did you mean "cep"/],
  [inPulse('__proto__: 1'), '8: pulses.0.__proto__', /unknown key\. The keys here are .*chirp/],
  [`${GOOD}time:\n  ends: 5`, '9: time.ends', /Did you mean "end"/],
  [`${GOOD}spectrum: { windwo: hann }`, '8: spectrum.windwo', /Did you mean "window"/],
  [`${GOOD}numerics:\n  lmax: 5`, '9: numerics.lmax', /Did you mean "lMax"/],
  [`${GOOD}numerics:\n  grid:\n    bx: 5`, '10: numerics.grid.bx', /Did you mean "box"/],
  [
    `${GOOD}numerics:\n  absorber: { with: 5 }`,
    '9: numerics.absorber.with',
    /Did you mean "width"/,
  ],
]);

refuses('unknown names', [
  [swap('sae', 'sea'), '1: method', /Did you mean "sae"/],
  [inPulse('envelope: gauss'), '8: pulses.0.envelope', /Did you mean "gaussian"/],
  [inPulse('preset: tisapphire'), '8: pulses.0.preset', /Did you mean "ti-sapphire"/],
  [`${GOOD}observe: [hgg]`, '8: observe.0', /Did you mean "hhg"/],
  [`${GOOD}numerics: { grid: fien }`, '8: numerics.grid', /Did you mean "fine"/],
]);

refuses('missing keys and files', [
  [swap('method: sae\n', ''), '1: method', /missing/],
  [swap('    cycles', '  - cycles'), '5: pulses.0', /no length.*same "-"/],
  [swap('    intensity: 1e14 W/cm2\n', ''), '5: pulses.0', /no strength/],
  [swap('  - ', '    '), '4: pulses', /a list of pulses/],
  [inPulse('envelope: flattop'), '5: pulses.0.rise', /needs a rise/],
  [onlyPulse('file: no.csv'), '5: pulses.0.file', /there is no file no\.csv/],
  [onlyPulse('preset: no.yaml'), '5: pulses.0.preset', /there is no file no\.yaml/],
]);

refuses('wrong or missing units, NaN and Infinity', [
  [swap('800 nm', '800'), '5: pulses.0.wavelength', /no unit.*800 nm/],
  [swap('800 nm', '1.55 eV'), '5: pulses.0.wavelength', /not a unit for a wavelength/],
  [swap(' W/cm2', ''), '6: pulses.0.intensity', /no unit.*W\/cm2/],
  [swap('1e14', '1,500e11'), '6: pulses.0.intensity', /decimal point/],
  [onlyPulse('envelope: kick, amplitude: 1 V/nm'), '5: pulses.0.amplitude', /field times a time/],
  [swap('cycles: 6', 'cycles: 6 fs'), '7: pulses.0.cycles', /no unit/],
  ...['.nan', '.inf', '-.inf', 'NaN', '1e999', '', 'true', '[1]'].flatMap((value) => [
    [swap('1e14 W/cm2', value), '6: pulses.0.intensity', /1e14 W\/cm2/],
    [swap('cycles: 6', `cycles: ${value}`), '7: pulses.0.cycles', /above zero/],
    [`${GOOD}time: { end: ${value} }`, '8: time.end', /5 fs/],
  ]),
  [inPulse('polarization: [0, .nan, 1]'), '8: pulses.0.polarization.1', /NaN/],
]);

refuses('contradictory keys', [
  [inPulse('photonEnergy: 1.55 eV'), '8: pulses.0.photonEnergy', /contradict/],
  [inPulse('amplitude: 0.05'), '8: pulses.0.amplitude', /contradict/],
  [inPulse('fieldFwhm: 5 fs'), '8: pulses.0.fieldFwhm', /contradict/],
  [inPulse('rise: 1 fs'), '8: pulses.0.rise', /envelope: flattop/],
  [inPulse('envelope: flattop', 'rise: 4 cycles'), '9: pulses.0.rise', /longer than the whole/],
  [swap('cycles: 6', 'sigma: 3 fs'), '7: pulses.0.sigma', /envelope: gaussian/],
  [inPulse('envelope: kick'), '5: pulses.0.wavelength', /a kick has no wavelength/],
  [inPulse('direction: z'), '8: pulses.0.direction', /perpendicular/],
  [
    inPulse('ellipticity: 1', 'polarization: [1, 1, 1]'),
    '8: pulses.0.ellipticity',
    /Add direction/,
  ],
  [onlyPulse('preset: tabulated-sample, cep: 1'), '5: pulses.0.cep', /tabulated pulse has no cep/],
  [`${GOOD}time: { start: 5, end: 4 }`, '8: time.end', /not after its start/],
]);

refuses('absurd values, and cases too large', [
  [swap('1e14', '1e300'), '6: pulses.0.intensity', /faster than light/],
  [swap('1e14', '-1e14'), '6: pulses.0.intensity', /negative/],
  [onlyPulse('envelope: kick, amplitude: 1e9'), '5: pulses.0.amplitude', /faster than light/],
  [swap('800 nm', '800 m'), '5: pulses.0.wavelength', /more than 10 mm/],
  [swap('800 nm', '8e-7 nm'), '5: pulses.0.wavelength', /less than 0\.01 nm/],
  [
    swap('wavelength: 800 nm', 'photonEnergy: 1e9'),
    '5: pulses.0.photonEnergy',
    /in atomic units, is more/,
  ],
  [swap('cycles: 6', 'cycles: 1e9'), '7: pulses.0.cycles', /1e\+9 cycles/],
  [swap('cycles: 6', 'duration: 5e-15'), '7: pulses.0.duration', /bare time is in atomic units/],
  [inPulse('center: 1 s'), '8: pulses.0.center', /more than 1 ns/],
  [inPulse('cep: 1e300'), '8: pulses.0.cep', /more than/],
  [inPulse('chirp: 1e300'), '8: pulses.0.chirp', /stretch/],
  [inPulse('ellipticity: 2'), '8: pulses.0.ellipticity', /-1 to 1/],
  [inPulse('polarization: [0, 0, 0]'), '8: pulses.0.polarization', /not all zero/],
  [inPulse('envelope: flattop', 'rise: 1e-9'), '9: pulses.0.rise', /rise: 0/],
  [`${GOOD}numerics: { step: 1e-9 }`, '8: numerics.step', /more than a year/],
  [`${GOOD}numerics: { grid: { box: 1e9 } }`, '8: numerics.grid', /too large for memory.* GB/],
  [swap('800 nm', '100 um'), '5: pulses.0', /too large for memory.* GB/],
]);

test('a fault in a preset or a table is placed in that file', (t) => {
  const preset = { 'p.yaml': 'cycles: 3\nwavelength: 800' };
  t.regex(
    faultOf(t, onlyPulse('preset: p.yaml'), preset),
    /^p\.yaml:2: wavelength: 800 has no unit/,
  );
  t.regex(faultOf(t, onlyPulse('file: e.csv'), { 'e.csv': '0,0\n1,x\n' }), /^e\.csv:2: /);
});

test('a potential in rydbergs that does not say so is refused', (t) => {
  const rows = Array.from({ length: 200 }, (_, i) => 0.005 * 1.05 ** i).map(
    (r) => `${r},${-2 / r}`,
  );
  const text = `method: sae
target: { atom: H, potential: v.csv }
pulses: [{ preset: few-cycle }]`;
  t.regex(faultOf(t, text, { 'v.csv': rows.join('\n') }), /twice that of H .*V \(Ry\)/);
});

test('a table in SI units that does not say so is refused', (t) => {
  const faultWith = (header, step, field) => {
    const rows = Array.from({ length: 40 }, (_, i) => `${i * step},${field * Math.sin(i / 4)}`);
    return faultOf(t, onlyPulse('file: e.csv'), { 'e.csv': [header, ...rows].join('\n') });
  };
  t.regex(faultWith('t,E', 1e-16, 0.01), /^run\.yaml:5: pulses\.0\.file: the times .* header/);
  t.regex(
    faultWith('t (fs),E', 0.1, 1e10),
    /^run\.yaml:5: pulses\.0\.file: .*faster than light.* header/,
  );
  t.regex(faultWith('t,E (V/m)', 0.1, 1e10), /^run\.yaml:5: pulses\.0\.file: .*none for the time/);
});

test('a fault in an override is blamed on --set, and not on the file', (t) => {
  const cases = [
    [{ 'pulses.0.intensity': 1e14 }, /^--set: pulses\.0\.intensity: .*no unit/],
    [{ 'pulses.0.cycels': 3 }, /^--set: pulses\.0\.cycels: .*"cycles"/],
    [{ 'numeric.step': 3 }, /^--set: numeric: .*"numerics"/],
    [{ 'pulses.3.cycles': 3 }, /^--set: pulses\.3\.cycles: .*from 0 to 0/],
    [{ 'pulses.cycles': 3 }, /^--set: pulses\.cycles: .*numbered/],
    [{ 'pulses.1': null }, /^--set: pulses\.1: .*no entry 1/],
    [{ 'pulses.0.Cycles': null }, /^--set: pulses\.0\.Cycles: .*to remove.*"cycles"/],
    [{ 'method.name': 'sae' }, /^--set: method\.name: .*single value/],
    [{ '__proto__.polluted': 1 }, /^--set: __proto__: unknown key/],
  ];
  for (const [set, pattern] of cases) t.regex(faultOf(t, GOOD, {}, { set }), pattern);
  t.false('polluted' in {});
});

const COMMAND_LINES = [
  [['run', 'none.yaml'], /there is no file none\.yaml/],
  [['check', '.'], /is a folder/],
  [
    ['run', 'bad.yaml', '--out', '.', '--force'],
    /^error: bad\.yaml:5: pulses\.0\.wavelength: 800 has no unit\. Give one, such as 800 nm\.\n$/,
  ],
  [['run', 'good.yaml', '--set', 'accuracy'], /not path=value/],
  [['run', 'good.yaml', '--set', 'observe=[hhg'], /--set: observe: bad YAML/],
  [['run', 'good.yaml', '--out', 'summary.json'], /cannot be used for results.*--out/],
  [['run', 'good.yaml', '--forse'], /Did you mean --force/],
  [['run', 'good.yaml', '--threads', '0'], /whole number from 1/],
  [['run', 'good.yaml', '--device', 'gpu'], /portable/],
  [['run'], /missing required argument/],
  [['chek', 'good.yaml'], /Did you mean check/],
];

for (const [args, pattern] of COMMAND_LINES) {
  test.serial(`attoprop ${args.join(' ')} exits with 2 and writes nothing`, async (t) => {
    const files = {
      'bad.yaml': swap('800 nm', '800'),
      'good.yaml': GOOD,
      'summary.json': 'earlier',
    };
    const cwd = scratch(files);
    const { code, stdout, stderr } = await attoprop(args, { cwd });
    t.deepEqual([code, stdout], [2, '']);
    t.regex(stderr, pattern);
    t.notRegex(stderr, /^\s+at |fault in attoprop/m);
    t.deepEqual(
      Object.fromEntries(
        readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]),
      ),
      files,
    );
  });
}

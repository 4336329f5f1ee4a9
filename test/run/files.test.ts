import test, { type ExecutionContext } from 'ava';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { packagePath } from '../../src/core/package.js';
import { InputError, run, scan } from '../../src/index.js';
import { Holdings } from '../../src/io/folder/holdings.js';
import { MANIFEST_FILE } from '../../src/io/folder/manifest.js';
import { writeFileAtomically } from '../../src/io/folder/write.js';
import { formatRunFile } from '../../src/run/folder/run-file.js';
import { storedJob } from '../../src/run/folder/stored.js';
import { writeReport } from '../../src/report/index.js';
import { attoprop, readJson, scratch } from '../helpers.js';
import { text, TINY } from './cases.js';

const FIXTURES = packagePath('test', 'fixtures');
const MINE = "the user's own\n";
const SCAN = { ...TINY, scan: { 'pulses.0.cep': [0, 1] } };
const H2 = { method: 'rtcc', target: { geometry: 'h2.xyz', basis: 'sto-3g' }, export: ['fcidump'] };
const XYZ = '2\n\nH 0 0 0\nH 0 0 0.74\n';
const QUICK = { report: false, threads: 1 };

function put(folder: string, names: readonly string[], content = MINE): string {
  for (const name of names) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

function contentsOf(folder: string): Record<string, string> {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => fs.statSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name, fs.readFileSync(join(folder, name), 'latin1')]),
  );
}

function copyOf(folder: string): string {
  const copy = scratch();
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

function fieldTable(peak: number): string {
  const rows = Array.from({ length: 101 }, (_, i) => {
    const field = peak * Math.sin((Math.PI * i) / 100) ** 2 * Math.sin(0.2 * (i - 50));
    return `${i / 2},${field}\n`;
  });
  return `t_au,field_au\n${rows.join('')}`;
}

function assertSpared(t: ExecutionContext, folder: string, names: readonly string[]): void {
  for (const name of names) t.is(text(folder, name), MINE, name);
}

/** The call is refused, naming each of `names`, and no byte of the folder changes. */
async function assertRefused(
  t: ExecutionContext,
  folder: string,
  names: readonly string[],
  call: (() => Promise<unknown>) | string[],
): Promise<string> {
  const before = contentsOf(folder);
  let message: string;
  if (Array.isArray(call)) {
    const { code, stderr } = await attoprop(call, { cwd: folder });
    t.is(code, 2, stderr);
    message = stderr;
  } else message = (await t.throwsAsync(call, { instanceOf: InputError })).message;
  for (const name of names) t.true(message.includes(`${name} (`), `${name} in ${message}`);
  t.deepEqual(contentsOf(folder), before);
  return message;
}

const finished = scratch();
await run(TINY, { ...QUICK, out: finished });

test.serial(
  "each file of a run is listed, and each of those names is refused as the user's",
  async (t) => {
    const file = {
      ...TINY,
      observe: ['hhg', 'gabor', 'absorption', 'photoelectrons'],
      time: { end: 40 },
    };
    const out = scratch();
    await run(file, { out });
    const names = Object.keys(contentsOf(out)).filter((name) => name !== MANIFEST_FILE);
    t.deepEqual(new Holdings(out).results().sort(), names);
    for (const name of names) {
      const folder = put(scratch(), [name]);
      for (const force of [false, true])
        await assertRefused(t, folder, [name], () => run(file, { out: folder, force }));
    }
  },
);

test.serial('namesakes of results that a run does not write stay, and are not drawn', async (t) => {
  const names = [
    'photoelectrons.csv',
    'absorption.csv',
    'holes.csv',
    'compare.csv',
    'compare.json',
  ];
  names.push('FCIDUMP', 'scan.csv', 'density_0000.cube', 'plots/gabor.svg', 'slurm/array.sh');
  names.push('points/0000/hhg.csv', 'targets/0123456789abcdef.csv', 'notes.0123abcd.partial');
  const out = put(scratch(), names);
  await run(TINY, { ...QUICK, out });
  await run({ ...TINY, observe: [] }, { ...QUICK, out, force: true });
  t.false(fs.existsSync(join(out, 'hhg.csv')));
  await run(TINY, { ...QUICK, out, resume: true });
  const { code, stderr } = await attoprop(['spectrum', out, '--window', 'none', '--force']);
  t.deepEqual([code, stderr], [0, '']);
  t.true(fs.existsSync(join(out, 'plots', 'hhg.svg')));
  assertSpared(t, out, names);
  const other = scratch();
  await attoprop(['spectrum', out, '--out', other, '--no-report']);
  t.deepEqual(Object.keys(contentsOf(other)), Object.keys(contentsOf(finished)));
});

test.serial(
  'a result that the user has edited or replaced is theirs, in a copy of the folder too',
  async (t) => {
    const out = copyOf(finished);
    fs.writeFileSync(join(out, 'hhg.csv'), text(out, 'hhg.csv').replace('\n0,', '\n1,'));
    fs.appendFileSync(join(out, 'dipole.csv'), '# a note\n');
    put(out, ['checkpoint.bin']);
    const names = ['hhg.csv', 'dipole.csv', 'checkpoint.bin'];
    const message = await assertRefused(t, out, names, () =>
      run(TINY, { ...QUICK, out, force: true }),
    );
    t.regex(message, /changed since attoprop wrote it/);
    await assertRefused(t, out, ['hhg.csv'], ['spectrum', '.', '--force']);

    const edited = contentsOf(out);
    const floquet = {
      method: 'floquet',
      target: { atom: 'H' },
      pulses: [{ photonEnergy: 0.6, intensity: '1e12 W/cm2' }],
    };
    await run({ ...floquet, accuracy: 'draft' }, { ...QUICK, out, force: true });
    t.false(fs.existsSync(join(out, 'populations.csv')));
    for (const name of names) t.is(contentsOf(out)[name], edited[name]);
  },
);

test.serial(
  "the user's run.yaml and geometry.xyz are refused, under any spelling of the folder",
  async (t) => {
    const folder = scratch({
      'run.yaml': formatRunFile(TINY),
      'h2.xyz': XYZ,
      'm.yaml': formatRunFile(H2),
    });
    const link = join(scratch(), 'link');
    fs.symlinkSync(folder, link);
    const message = await assertRefused(
      t,
      folder,
      ['run.yaml'],
      ['run', 'run.yaml', '--out', link, '--force'],
    );
    t.regex(message, /an input of this command/);
    put(folder, ['geometry.xyz', 'FCIDUMP']);
    await assertRefused(
      t,
      folder,
      ['geometry.xyz', 'run.yaml', 'FCIDUMP'],
      ['states', 'm.yaml', '--out', '.', '--force'],
    );
  },
);

test.serial(
  'an input that has the name of its own copy is used where it lies, and outlasts --force',
  async (t) => {
    const out = scratch({ 'pulse-0.csv': fieldTable(0.02) });
    const [table, { ino }] = [join(out, 'pulse-0.csv'), fs.statSync(join(out, 'pulse-0.csv'))];
    await run({ ...TINY, pulses: [{ file: table }] }, { ...QUICK, out });
    await run(TINY, { ...QUICK, out, force: true });
    t.deepEqual([fs.statSync(table).ino, text(table)], [ino, fieldTable(0.02)]);
  },
);

test.serial(
  'a file that attoprop wrote is neither replaced nor removed while it is an input',
  async (t) => {
    const [out, tables] = [
      scratch(),
      scratch({ 'a.csv': fieldTable(0.02), 'b.csv': fieldTable(0.01) }),
    ];
    const withTables = (...files: string[]): object => ({
      ...TINY,
      pulses: files.map((file) => ({ file })),
    });
    await run(withTables(join(tables, 'a.csv'), join(tables, 'b.csv')), { ...QUICK, out });
    fs.symlinkSync(join(out, 'pulse-0.csv'), join(tables, 'link.csv'));
    fs.writeFileSync(join(tables, 'preset.yaml'), 'file: link.csv\n');
    const swapped = {
      ...TINY,
      pulses: [{ file: join(tables, 'b.csv') }, { preset: join(tables, 'preset.yaml') }],
    };
    await assertRefused(t, out, ['pulse-0.csv'], () =>
      run(swapped, { ...QUICK, out, force: true }),
    );
    await run(withTables(join(out, 'pulse-1.csv')), { ...QUICK, out, force: true });
    for (const name of ['pulse-0.csv', 'pulse-1.csv']) t.is(text(out, name), fieldTable(0.01));
  },
);

test.serial(
  "the folder's run.yaml can be edited and run, and stays as the user left it",
  async (t) => {
    const out = copyOf(finished);
    const file = join(out, 'run.yaml');
    await run(file, { ...QUICK, out, resume: true });
    t.deepEqual(fs.readdirSync(out), fs.readdirSync(finished));

    const edited = `# My note\n${text(file).replace(/end: .*/, 'end: 1 fs')}`;
    fs.writeFileSync(file, edited);
    await assertRefused(t, out, ['run.yaml'], () => run(TINY, { ...QUICK, out, force: true }));
    const endOf = (folder: string): unknown =>
      (storedJob(folder).filled.time as { end: number }).end;
    await run(file, { ...QUICK, out, resume: true, set: { 'time.end': 50 } });
    t.is(endOf(out), 50);
    await run(file, { ...QUICK, out, force: true, set: { 'time.end': 30 } });
    t.is(endOf(out), 30);
    t.is((await attoprop(['spectrum', out, '--window', 'blackman', '--no-report'])).code, 0);
    t.regex(text(out, 'run-filled.yaml'), /window: blackman/);
    t.is(text(file), edited);

    fs.rmSync(file);
    await run(TINY, { ...QUICK, out, force: true });
    t.false(fs.existsSync(join(out, 'run-filled.yaml')));
    t.is(text(file), text(finished, 'run.yaml'));
  },
);

test.serial(
  'a scan looks into its points before it starts, and --force takes only its own',
  async (t) => {
    const inTheWay = [
      'points/0001/hhg.csv',
      'hhg_map.csv',
      'scan.h5',
      'plots/scan-ionization.svg',
      'targets',
    ];
    const blocked = put(scratch(), inTheWay);
    await assertRefused(t, blocked, inTheWay, () => scan(SCAN, { out: blocked, force: true }));

    const mine = ['points/0001/gabor.csv', 'photoelectrons_map.csv', 'average.csv', 'weights.csv'];
    const out = put(scratch(), [...mine, 'points/0000/photoelectrons.csv']);
    mine.push('points/0000/photoelectrons.csv');
    t.is((await scan(SCAN, { ...QUICK, out })).status, 'done');
    await writeReport(out);
    await run(TINY, { ...QUICK, out, force: true });
    assertSpared(t, out, mine);
    t.deepEqual(
      Object.keys(contentsOf(out)),
      [...Object.keys(contentsOf(finished)), ...mine].sort(),
    );
  },
);

test.serial('compare, report and converge spare the files of the user', async (t) => {
  const folder = copyOf(finished);
  fs.copyFileSync(packagePath('inputs', 'synthetic-harmonics.csv'), join(folder, 'compare.csv'));
  await assertRefused(t, folder, ['compare.csv'], ['compare', '.', 'compare.csv', '--force']);
  put(folder, ['plots/hhg.svg', 'study/step/dipole.csv']);
  await assertRefused(t, folder, ['plots/hhg.svg'], ['report', '.', '--force']);
  await assertRefused(
    t,
    folder,
    ['study/step/dipole.csv'],
    ['converge', 'run.yaml', '--out', 'study', '--force'],
  );
});

test.serial(
  "in a folder of the first release, only that run's own files are replaced",
  async (t) => {
    const input = join(FIXTURES, 'format-1', 'input.yaml');
    const mine = [
      'photoelectrons.csv',
      'absorption.csv',
      'compare.csv',
      'FCIDUMP',
      'report.html',
      'geometry.xyz',
    ];
    const options = { ...QUICK, set: { scan: null, observe: [] } };
    for (const kind of ['run', 'scan']) {
      const out = put(copyOf(join(FIXTURES, 'format-1', kind)), mine);
      // A table of another run is not this one's, though it begins as attoprop writes it.
      fs.writeFileSync(join(out, 'gabor.csv'), 't,omega,order,energy_ev,intensity\n');
      await t.throwsAsync(run(input, { ...options, out }), { message: /already holds results/ });
      await run(input, { ...options, out, force: true });
      assertSpared(t, out, mine);
      const own = Object.keys(contentsOf(finished)).filter((name) => name !== 'hhg.csv');
      t.deepEqual(Object.keys(contentsOf(out)), [...own, ...mine, 'gabor.csv'].sort());
    }
    const out = put(copyOf(join(FIXTURES, 'format-1', 'run')), ['hhg.csv']);
    await assertRefused(t, out, ['hhg.csv'], () =>
      run(input, { ...QUICK, out, set: { scan: null }, force: true }),
    );
    const analyses = join(FIXTURES, 'analysis-1');
    t.deepEqual(new Holdings(analyses).results().sort(), fs.readdirSync(analyses));
  },
);

test.serial('a list of format 1 is read, as a killed run left it', async (t) => {
  const out = copyOf(join(FIXTURES, 'files-1'));
  const holdings = new Holdings(out);
  const names = ['summary.json', 'run.yaml', 'dipole.csv', 'populations.csv', 'checkpoint.bin'];
  t.deepEqual(
    names.map((name) => holdings.standing(name)),
    names.map(() => 'ours'),
  );
  t.is(readJson(out, 'summary.json').status, 'running');
  fs.appendFileSync(join(out, MANIFEST_FILE), '{"name":"hhg.csv","byt');
  put(out, ['hhg.csv.0123abcd.attoprop-partial']);
  await run(TINY, { ...QUICK, out, force: true });
  t.deepEqual(fs.readdirSync(out), fs.readdirSync(finished));

  fs.writeFileSync(join(out, MANIFEST_FILE), '{"attoprop":"files","format":2}\n');
  await t.throwsAsync(run(TINY, { ...QUICK, out, force: true }), { message: /later attoprop/ });
});

test.serial('no line of a list, and no link, leads out of the folder', async (t) => {
  const outside = ['a.txt', 'b.svg', 'array.sh', '0000/summary.json'];
  const [out, elsewhere] = [copyOf(finished), put(scratch(), outside)];
  writeFileAtomically(join(elsewhere, '0000', 'hhg.csv'), 'of another scan');
  const before = contentsOf(elsewhere);
  for (const name of ['plots', 'slurm', 'points', 'other'])
    fs.symlinkSync(elsewhere, join(out, name));
  fs.symlinkSync(join(elsewhere, 'a.txt'), join(out, 'gabor.csv'));
  const up = relative(out, join(elsewhere, 'a.txt'));
  for (const name of [
    up,
    join(elsewhere, 'a.txt'),
    `plots/../${up}`,
    'plots/b.svg',
    'slurm/array.sh',
    'other/a.txt',
    'gabor.csv',
    '..',
    '.',
  ])
    fs.appendFileSync(join(out, MANIFEST_FILE), `${JSON.stringify({ name, begins: '' })}\n`);
  await run(TINY, { ...QUICK, out, force: true });
  t.deepEqual(contentsOf(elsewhere), before);
  t.true(fs.lstatSync(join(out, 'gabor.csv')).isSymbolicLink());
});

test.serial('a write that no command foresaw is refused all the same', (t) => {
  const folder = put(scratch(), ['new.csv']);
  t.throws(() => writeFileAtomically(join(folder, 'new.csv'), 'result'), {
    instanceOf: InputError,
  });
  t.deepEqual(contentsOf(folder), { 'new.csv': MINE });
});

test.serial(
  'a run whose folder another has taken over fails, and makes no spectrum of its rows',
  async (t) => {
    const out = scratch();
    const onProgress = (): void => {
      fs.rmSync(join(out, 'dipole.csv'), { force: true });
      fs.copyFileSync(join(finished, 'dipole.csv'), join(out, 'dipole.csv'));
    };
    await t.throwsAsync(run(TINY, { ...QUICK, out, onProgress }), {
      message: /replaced during the run/,
    });
    t.false(fs.existsSync(join(out, 'hhg.csv')));
  },
);

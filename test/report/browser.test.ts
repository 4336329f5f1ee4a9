import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { chromium, type Locator } from 'playwright-core';
import { writeReport } from '../../src/report/index.js';
import { near, nearRelative, readCsv, simulate } from '../helpers.js';
import { copyOf, edit, HOSTILE, SHORT_RUN, text } from './cases.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** These keep the browser itself off the network. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const FOLDER_NAME = `<i>"$&'`;

/** A real run, with hostile text wherever a user's text can get in. */
async function hostileReport(): Promise<string> {
  const folder = copyOf(
    (await simulate({ ...SHORT_RUN, observe: ['hhg', 'gabor'] })).out,
    FOLDER_NAME,
  );
  edit(join(folder, 'summary.json'), (json) =>
    JSON.stringify({ ...JSON.parse(json), warnings: [HOSTILE] }),
  );
  edit(join(folder, 'run.yaml'), (yaml) => `# ${HOSTILE}\n${yaml}`);
  edit(join(folder, 'populations.csv'), (rows) =>
    rows.replace(',2p,', () => `,"${HOSTILE.replaceAll('"', '""')}",`),
  );
  await writeReport(folder);
  return folder;
}

async function placeIn(figure: Locator, x: number, y: number): Promise<[number, number]> {
  await figure.scrollIntoViewIfNeeded();
  const box = await figure.locator('.area').boundingBox();
  return box ? [box.x + x * box.width, box.y + (1 - y) * box.height] : [NaN, NaN];
}

/** The number after each colon of the read-out. */
async function readOut(figure: Locator, x: number, y: number): Promise<number[]> {
  await figure.page().mouse.move(...(await placeIn(figure, x, y)));
  const plain = (await figure.locator('.read-out').innerText())
    .replaceAll('×10', 'e')
    .normalize('NFKC')
    .replaceAll('−', '-');
  return [...plain.matchAll(/: (\S+)/g)].map(([, number]) => Number(number));
}

const TITLE = 'the report draws offline, keeps text as text, zooms and reads out';

(executablePath ? test : test.skip)(
  executablePath ? TITLE : `${TITLE} (skipped: no chromium on PATH)`,
  async (t) => {
    const [folder, browser] = await Promise.all([
      hostileReport(),
      chromium.launch({ executablePath, args: FLAGS }),
    ]);
    t.teardown(() => browser.close());
    const page = await browser.newPage({ offline: true, viewport: { width: 800, height: 700 } });
    const [requests, faults]: string[][] = [[], []];
    page.on(
      'request',
      (request) => request.url().startsWith('data:') || requests.push(request.url()),
    );
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    const address = pathToFileURL(join(folder, 'report.html')).href;
    await page.goto(address);

    await page.locator('#final-populations .mark-symbol path').first().waitFor();
    t.is(await page.locator('figure svg').count(), 8);
    t.is(await page.locator('#gabor image').count(), 1);
    t.deepEqual(await page.locator('h1, .warnings li').allTextContents(), [
      FOLDER_NAME,
      HOSTILE.replace('\u0007', '\ufffd'),
    ]);
    t.is(
      await page.locator('pre').textContent(),
      text(folder, 'run.yaml').replace('\u0007', '\ufffd'),
    );
    t.is(
      await page
        .locator('#populations .role-legend-label', { hasText: HOSTILE.slice(0, 15) })
        .count(),
      1,
    );
    t.is(await page.locator('b, i').count(), 0);

    const spectrum = page.locator('#hhg');
    const { energy_ev: energies, intensity } = readCsv(folder, 'hhg.csv');
    const highest = energies[energies.length - 1];
    const [energy, value] = await readOut(spectrum, 0.5, 0.5);
    near(t, energy, highest / 2, 0.02 * highest);
    nearRelative(t, value, intensity[Math.round(energy / energies[1])], 1e-6);

    // The read-out must point at the place where Vega drew that value.
    const threshold = async (): Promise<number> =>
      await spectrum
        .locator('.mark-rule.role-mark line')
        .first()
        .evaluate((line) => line.getBoundingClientRect().x);
    near(t, await threshold(), (await placeIn(spectrum, 13.606 / highest, 0))[0], 1.5);
    await page.mouse.move(...(await placeIn(spectrum, 0.1, 0.5)));
    await page.mouse.down();
    await page.mouse.move(...(await placeIn(spectrum, 0.3, 0.5)));
    await page.mouse.up();
    near(t, (await readOut(spectrum, 0.5, 0.5))[0], 0.2 * highest, 0.005 * highest);
    near(t, await threshold(), (await placeIn(spectrum, (13.606 / highest - 0.1) / 0.2, 0))[0], 6);
    const [saved] = await Promise.all([
      page.waitForEvent('download'),
      spectrum.locator('.save').click(),
    ]);
    t.regex(text(await saved.path()), /^<svg .*Harmonic spectrum/s);
    await page.mouse.dblclick(...(await placeIn(spectrum, 0.5, 0.5)));
    t.deepEqual(await readOut(spectrum, 0.4, 0.5).then(() => readOut(spectrum, 0.5, 0.5)), [
      energy,
      value,
    ]);

    const map = readCsv(folder, 'gabor.csv');
    const [time, photon, power] = await readOut(page.locator('#gabor'), 0.6, 0.3);
    const row = map.t.findIndex(
      (at, i) =>
        Math.abs(at * 0.02418884 - time) < 1e-3 && Math.abs(map.energy_ev[i] - photon) < 1e-2,
    );
    nearRelative(t, power, map.intensity[row] / 0.02418884, 1e-3);

    const isWellFormed = (svg: string): boolean =>
      !new DOMParser()
        .parseFromString(svg, 'image/svg+xml')
        .querySelector('parsererror, script, b');
    t.true(await page.evaluate(isWellFormed, text(folder, 'plots', 'populations.svg')));
    t.deepEqual([requests, faults], [[address], []]);
  },
);

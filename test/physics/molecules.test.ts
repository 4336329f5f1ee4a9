/** Molecules that lie askew, whose own frame is not the user's, and what follows from their results. */
import test from 'ava';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { largestDifference, near, nearRelative, simulate } from '../helpers.js';
import { BERYLLIUM } from '../reference/photoionization.js';

process.env.ATTOPROP_CACHE_GB = '0';

const AXES = ['x', 'y', 'z'];
const UPRIGHT = [0, 0, 1];
const SKEW = [2 / 7, -3 / 7, 6 / 7];

/** HeH⁺ along `axis`, with its helium off the origin. */
function ion(axis: number[], basis = '6-31G') {
  const at = (length: number): number[] => axis.map((part) => length * part);
  return {
    atoms: [
      ['He', ...at(0.5)],
      ['H', ...at(1.96)],
    ],
    unit: 'bohr',
    charge: 1,
    basis,
  };
}

/** A pulse and a kick along the bond, which leave the molecule its symmetry and so its own frame. */
function drive(axis: number[], keys: object) {
  const pulses = [
    { photonEnergy: 1, amplitude: 0.1, duration: 3, center: 1.5, polarization: axis },
    { envelope: 'kick', amplitude: 0.1, center: 2, polarization: axis },
  ];
  return simulate({
    target: ion(axis),
    pulses,
    time: { end: 4, sample: 0.5 },
    observe: [],
    ...keys,
  });
}

let upright: ReturnType<typeof drive> | undefined;

for (const [name, keys] of Object.entries({
  rtcc: { method: 'rtcc' },
  tdeomcc: { method: 'tdeomcc', states: { valence: 9 } },
})) {
  test.serial(`in ${name}, a molecule that is turned with its light moves as before`, async (t) => {
    const exact = await (upright ??= drive(UPRIGHT, { method: 'rtcc' }));
    const { csv, results } = await drive(SKEW, keys);
    t.is(results.pointGroup, 'C2v');
    const { dipole_z: along, energy } = exact.csv('dipole');
    AXES.forEach((axis, k) => {
      const turned = along.map((value) => SKEW[k] * value);
      near(t, largestDifference(csv('dipole')[`dipole_${axis}`], turned), 0, 1e-5, axis);
    });
    nearRelative(t, results.absorbedEnergy, energy.at(-1) - energy[0], 1e-4);
  });
}

test.serial("rtcc's least weight of the reference is that of its rows", async (t) => {
  const { csv, results } = await (upright ??= drive(UPRIGHT, { method: 'rtcc' }));
  const { reference } = csv('populations');
  t.true(Math.min(...reference) < Math.min(reference[0], reference.at(-1)) - 1e-4);
  near(t, results.leastReferenceWeight, Math.min(...reference), 1e-12);
});

test.serial(
  "the dipole matrix of an ion off the origin gives its states' oscillator strengths",
  async (t) => {
    const { csv } = await drive(SKEW, { method: 'tdeomcc', states: { valence: 3 } });
    const [{ energy, strength }, matrix] = [csv('states'), csv('dipole_matrix')];
    const element = (axis: string, bra: number, ket: number): number =>
      matrix[`dipole_${axis}`][bra * energy.length + ket];
    t.true(strength[1] > 0.1);
    for (let n = 1; n < energy.length; n++) {
      const square = AXES.reduce((sum, axis) => sum + element(axis, 0, n) * element(axis, n, 0), 0);
      near(t, (2 / 3) * energy[n] * square, strength[n], 1e-9);
    }
  },
);

test.serial('a cube file holds the dipole that p functions carry across the bond', async (t) => {
  const { csv, out } = await simulate({
    method: 'rtcc',
    target: ion(UPRIGHT, 'cc-pVDZ'),
    pulses: [{ envelope: 'kick', amplitude: 0.05, polarization: [1, 2, 0] }],
    time: { end: 0.5, sample: 0.5 },
    observe: ['density'],
    density: { times: [0.5], spacing: 0.3, margin: 3.3 },
    numerics: { level: 'ccs' },
  });
  const lines = readFileSync(join(out, 'density_0000.cube'), 'utf8').trim().split('\n');
  const rows = lines.slice(2).map((line) => line.trim().split(/\s+/).map(Number));
  const [[, ...corner], , [ny], [nz]] = rows;
  const index = [
    (at: number) => Math.floor(at / (ny * nz)),
    (at: number) => Math.floor(at / nz) % ny,
  ];
  index.forEach((along, k) => {
    const moment = rows
      .slice(6)
      .flat()
      .reduce((sum, value, at) => sum + value * (corner[k] + 0.3 * along(at)), 0);
    nearRelative(t, -moment * 0.3 ** 3, csv('dipole')[`dipole_${AXES[k]}`][1], 2e-3);
  });
});

test.serial(
  'a smeared charge that lies clear of the molecule acts as a point charge',
  async (t) => {
    const energyWith = async (...width: number[]): Promise<number> => {
      const target = { ...ion(UPRIGHT), pointCharges: [[0.5, 6, 0, 0, ...width]] };
      return (await simulate({ method: 'response', target })).results.hfEnergy;
    };
    near(t, await energyWith(0.5), await energyWith(), 1e-8);
  },
);

test.serial('the polarizability of a linear molecule turns with its axis', async (t) => {
  const tensorOf = async (axis: number[]) =>
    (await simulate({ method: 'response', target: ion(axis, 'cc-pVDZ') })).results.polarizability;
  const [{ xx: across, zz: along }, turned] = [await tensorOf(UPRIGHT), await tensorOf(SKEW)];
  t.is(Object.keys(turned).length, 6);
  for (const [name, value] of Object.entries<number>(turned)) {
    const [i, j] = [...name].map((axis) => AXES.indexOf(axis));
    near(t, value, (i === j ? across : 0) + (along - across) * SKEW[i] * SKEW[j], 1e-6, name);
  }
});

test.serial("an atom's γ is the same in every direction, and so is its mean", async (t) => {
  const target = { atoms: [['He', 0, 0, 0]], basis: 'aug-cc-pVDZ' };
  const { results } = await simulate({ method: 'response', target });
  t.true(Math.abs(results.secondHyperpolarizability.zzzz) > 0.1);
  nearRelative(
    t,
    results.meanSecondHyperpolarizability,
    results.secondHyperpolarizability.zzzz,
    1e-5,
  );
});

test.serial("Im α gives beryllium's cross-section, by the optical theorem", async (t) => {
  const pulses = [{ photonEnergy: '20 eV' }];
  const file = {
    method: 'response',
    target: { atom: 'Be' },
    pulses,
    dispersion: { to: '1 eV', points: 2 },
  };
  const { energy, imaginary } = (await simulate(file)).csv('polarizability');
  const megabarns = (28.00285 * 4 * Math.PI * energy.at(-1) * imaginary.at(-1)) / 137.036;
  near(t, megabarns, BERYLLIUM.hf.crossSections[20], 1e-3);
});

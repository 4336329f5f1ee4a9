import test from 'ava';
import fc from 'fast-check';
import { absorberProfile, chooseAbsorber } from '../../src/electronic/radial/absorber.js';
import { parseShell, shellLabel } from '../../src/electronic/radial/bound-states.js';
import { groundConfiguration, valenceShell } from '../../src/electronic/atom/configuration.js';
import { continuumWeight } from '../../src/electronic/radial/continuum-weight.js';
import { ELEMENTS, parseSpecies, speciesName } from '../../src/electronic/atom/elements.js';
import {
  coulombPotential,
  screenedPotential,
  yukawaPotential,
} from '../../src/electronic/atom/model-potentials.js';
import { createRadialGrid, gridSize } from '../../src/electronic/radial/radial-grid.js';
import { ScatteringStates } from '../../src/electronic/radial/scattering.js';
import { PORTABLE as kernels } from '../../src/kernels/backend.js';
import { dotProduct } from '../../src/linalg/real-vector.js';
import { GridAtom } from '../../src/electronic/atom/grid-atom.js';
import { near, nearRelative, SEEDED } from '../helpers.js';

const numerov = (scale = 1, box = 60) => ({
  stencil: 'numerov',
  innerStep: 0.05 * scale,
  outerStep: 0.3 * scale,
  transition: 15,
  box,
});
const threePoint = (scale = 1) => ({
  stencil: 'three-point',
  innerStep: 0.01 * scale,
  outerStep: 0.1 * scale,
  growth: 0.3,
  box: 60,
});
const hydrogen = coulombPotential(1);
const energyError = (grid, shell) =>
  new GridAtom(hydrogen, grid).state(shell).energy + 0.5 / shell.n ** 2;

for (const label of ['1s', '2p']) {
  test(`the error of ${label} is of fourth order on the Numerov grid, and of second on the paper's`, (t) => {
    const order = (grid) =>
      Math.log2(
        energyError(grid(1), parseShell(label)) / energyError(grid(0.5), parseShell(label)),
      );
    near(t, order(numerov), 4, 0.15);
    near(t, order(threePoint), 2, 0.05);
  });
}

test('any state of any hydrogen-like ion has its energy, radius and nodes', (t) => {
  const states = fc.tuple(
    fc.integer({ min: 1, max: 100 }),
    fc.nat(),
    fc.integer({ min: 1, max: 30 }),
  );
  const property = fc.property(states, ([n, pick, charge]) => {
    const l = pick % n;
    const grid = { ...numerov(1 / charge, 60 / charge), transition: 15 / charge };
    const atom = new GridAtom(coulombPotential(charge), grid);
    const { energy, vector } = atom.state({ n, l });
    nearRelative(t, energy, -0.5 * (charge / n) ** 2, 1e-4, `${n} ${l}`);
    const radius = vector.reduce(
      (sum, value, j) => sum + value * value * atom.extended.grid.radius[j],
      0,
    );
    nearRelative(t, radius, (3 * n * n - l * (l + 1)) / (2 * charge), 1e-4);
    const lobes = vector.filter((value) => Math.abs(value) > 1e-7);
    t.is(lobes.filter((value, j) => j > 0 && value * lobes[j - 1] < 0).length, n - l - 1);
  });
  fc.assert(property, SEEDED);
});

test("the paper's grid follows its recursion, and both reach their box", (t) => {
  const settings = {
    stencil: 'three-point',
    innerStep: 0.01,
    outerStep: 0.25,
    growth: 0.05,
    box: 800,
  };
  const { radius } = createRadialGrid(settings);
  const step = (j) => radius[j] - radius[j - 1];
  nearRelative(t, step(1000), step(999) * (1 + 0.05 * step(999)), 1e-10);
  near(t, step(radius.length - 1), 0.25, 1e-9);
  for (const grid of [settings, numerov(), threePoint()]) {
    const last = createRadialGrid(grid).radius[gridSize(grid) - 1];
    t.true(last >= grid.box && last < grid.box + 10 * grid.outerStep, `${last}`);
  }
});

test('a Yukawa well binds 1s only beyond its critical screening of 1.1906', (t) => {
  // Rogers, Graboske and Harwood, Phys. Rev. A 1, 1577 (1970)
  const state = (decay) =>
    new GridAtom(yukawaPotential(1, decay), numerov(0.5)).state({ n: 1, l: 0 });
  t.truthy(state(1.18));
  t.is(state(1.2), undefined);
});

test('the continuum weight leaves out the whole Rydberg series', (t) => {
  // Sudden decay of tritium: the 1s of Z = 1 on the ns of Z = 2, which leaves 2.6% unbound.
  const onto = (n) => (2 ** 9 * n ** 5 * (Math.abs(n - 2) / (n + 2)) ** (2 * n - 4)) / (n + 2) ** 8;
  let bound = 0;
  for (let n = 1; n < 1e5; n++) bound += onto(n);
  const { hamiltonian, extended } = new GridAtom(coulombPotential(2), numerov(0.25, 40));
  const psi = hamiltonian.grid.radius.map(
    (r, j) => 2 * r * Math.exp(-r) * Math.sqrt(hamiltonian.grid.weight[j]),
  );
  nearRelative(
    t,
    continuumWeight(kernels, extended, 1e-5)(
      0,
      psi.map((x) => 0.6 * x),
      psi.map((x) => 0.8 * x),
    ),
    1 - bound,
    2e-6,
  );
});

for (const [grid, tolerance] of [
  [numerov(0.5), 5e-5],
  [threePoint(0.3), 1e-3],
]) {
  test(`scattering states give hydrogen's dipole strength into the continuum: ${grid.stencil}`, (t) => {
    const { radius, weight, size } = createRadialGrid(grid);
    const source = radius.map((r, j) => 2 * r * r * Math.exp(-r) * Math.sqrt(weight[j] / 3));
    const [states, out] = [
      new ScatteringStates(kernels, hydrogen, grid, radius[size - 1], 1e-5),
      new Float64Array(size),
    ];
    for (const energy of [1e-6, 0.01, 0.3, 2]) {
      const { scale, shift } = states.fill(out, 1, energy);
      t.is(shift, 0);
      const k = Math.sqrt(2 * energy);
      const exact =
        ((256 / 3) * Math.exp((-4 * Math.atan(k)) / k)) /
        ((1 + k * k) ** 5 * -Math.expm1((-2 * Math.PI) / k));
      t.true(dotProduct(source, out) > 0);
      nearRelative(t, (scale * dotProduct(source, out)) ** 2, exact, tolerance, `E = ${energy}`);
    }
  });
}

test('the short-range phase of an exponential well is that of its Bessel functions', (t) => {
  // For V = −g exp(−r), u = Im[c exp(ikr) F(r)] with the series F = Σ (−2g exp(−r))^n / n! (1 − 2ik)_n.
  const strength = 1.5;
  const potential = screenedPotential(0, [{ coefficient: strength, power: 1, decay: 1 }]);
  const states = new ScatteringStates(kernels, potential, numerov(0.5), 20, 1e-5);
  for (const k of [0.2, 0.7, 1.5]) {
    let [termRe, termIm, re, im] = [1, 0, 1, 0];
    for (let n = 1; n < 30; n++) {
      const factor = (-2 * strength) / (n * (n * n + 4 * k * k));
      [termRe, termIm] = [
        factor * (termRe * n - termIm * 2 * k),
        factor * (termIm * n + termRe * 2 * k),
      ];
      [re, im] = [re + termRe, im + termIm];
    }
    near(
      t,
      Math.sin(states.fill(new Float64Array(0), 0, (k * k) / 2).shift + Math.atan2(im, re)),
      0,
      3e-5,
      `k = ${k}`,
    );
  }
});

test('the absorber returns little of any electron between its slowest and its fastest', (t) => {
  for (const [slowest, fastest, leak] of [
    [0.2, 3, 1e-5],
    [0.15, 7, 1e-7],
    [0.5, 2, 1e-4],
  ]) {
    const absorber = chooseAbsorber(slowest, fastest, leak);
    const step = 0.005;
    const grid = createRadialGrid({
      stencil: 'three-point',
      innerStep: step,
      outerStep: step,
      growth: 1,
      box: absorber.width + 1,
    });
    const profile = absorberProfile(grid, absorber.width + 1, absorber);
    const reflection = (k) => {
      // The ratio u(j+1)/u(j), carried in from the wall.
      let [re, im] = [0, 0];
      for (let j = grid.size - 1; j > 0; j--) {
        const [a, b] = [2 * Math.cos(k * step) - re, -2 * step * step * profile[j] - im];
        [re, im] = [a / (a * a + b * b), -b / (a * a + b * b)];
      }
      const distance = (sign) =>
        Math.hypot(re - Math.cos(k * step), im - sign * Math.sin(k * step));
      return (distance(1) / distance(-1)) ** 2;
    };
    t.true(reflection(slowest) < 0.2, `slowest: ${reflection(slowest)}`);
    t.true(reflection(3 * slowest) < leak, `slow: ${reflection(3 * slowest)}`);
    t.true(reflection(fastest) < 3 * leak, `fastest: ${reflection(fastest)}`);
    t.true(reflection(3 * fastest) > 100 * leak);
  }
});

test('names of shells and ions read back', (t) => {
  const property = fc.property(
    fc.integer({ min: 1, max: 100 }),
    fc.nat(),
    fc.nat(53),
    fc.integer({ min: -1, max: 53 }),
    (n, l, index, charge) => {
      t.deepEqual(parseShell(shellLabel({ n, l: l % n })), { n, l: l % n });
      const species = { symbol: ELEMENTS[index], atomicNumber: index + 1, charge };
      t.deepEqual(parseSpecies(speciesName(species)), species);
    },
  );
  fc.assert(property, SEEDED);
  t.is(parseSpecies('li++').charge, 2);
  t.is(parseSpecies('H2'), undefined);
});

test('ground states have their d shells, and their outermost electron', (t) => {
  for (const [name, last, valence] of [
    ['Ar', '3s2 3p6', '3p'],
    ['Ca+', '3p6 4s1', '4s'],
    ['Sc2+', '3p6 3d1', '3d'],
    ['Fe', '4s2 3d6', '4s'],
    ['Fe2+', '3p6 3d6', '3d'],
    ['Cu', '4s1 3d10', '4s'],
    ['Zn+', '4s1 3d10', '4s'],
    ['Ga+', '4s2 3d10', '4s'],
    ['Pd', '4p6 4d10', '4d'],
    ['Xe', '4d10 5p6', '5p'],
  ]) {
    const shells = groundConfiguration(parseSpecies(name));
    const labels = shells.slice(-2).map((shell) => shellLabel(shell) + shell.occupation);
    t.deepEqual([labels.join(' '), shellLabel(valenceShell(shells))], [last, valence], name);
  }
});

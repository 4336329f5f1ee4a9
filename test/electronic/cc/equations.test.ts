import test from 'ava';
import { CalculationError } from '../../../src/core/errors.js';
import { clusterCost } from '../../../src/electronic/cc/cost.js';
import { LEVELS } from '../../../src/electronic/cc/equations.js';
import { solveGroundState } from '../../../src/electronic/cc/ground-state.js';
import { Linearized } from '../../../src/electronic/cc/linearized.js';
import { ClusterModel } from '../../../src/electronic/cc/model.js';
import { PORTABLE } from '../../../src/kernels/backend.js';
import { selectKernels } from '../../../src/kernels/select.js';
import { ClusterDynamics } from '../../../src/methods/rtcc/equations.js';
import { largestDifference, near } from '../../helpers.js';
import { groundStateFigures, groundStateOf } from '../../reference/coupled-cluster.js';
import {
  amplitudesIn,
  clusterOperator,
  determinantSpace,
  dot,
  exponential,
  madeUpReference,
  mix,
  noise,
  operatorOf,
} from './determinants.js';

const { kernels } = selectKernels('auto');
const FIELD = [0, 0, 0.05];
const IRREPS = [0, 2, 0, 0, 3, 2];

function close(t, actual, expected, tolerance, label) {
  near(t, largestDifference(actual, expected), 0, tolerance, label);
}

/** The derivative at 0 of a polynomial of degree 4 or less, exactly. */
const slopeOf = (f, h = 0.01) =>
  mix(...[-2, -1, 1, 2].map((k, i) => [[1, -8, 8, -1][i] / (12 * h), f(k * h)]));

function prepare(level, frozen, irreps, backend = kernels) {
  const reference = madeUpReference(irreps, 3);
  const model = new ClusterModel(reference, { level, frozen }, backend);
  const ground = solveGroundState(model, 1e-13);
  const space = determinantSpace(reference);
  const cluster = (amplitudes, irrep = 0) =>
    clusterOperator(space, model.excitations(irrep), amplitudes);
  /** exp(−T) X exp(T) x */
  const transformed = (X, amplitudes, x = space.hf) =>
    exponential(cluster(amplitudes), -1, X(exponential(cluster(amplitudes), 1, x)));
  const projected = (x, irrep = 0) => amplitudesIn(space, model.excitations(irrep), x);
  const state = (irrep, seed) => ({
    irrep,
    reference: irrep === 0 ? 0.3 * seed : 0,
    amplitudes: noise(model.excitations(irrep).length, seed, 0.1),
  });
  return { reference, model, ground, space, cluster, transformed, projected, state };
}

/** Each level; with a frozen core and without; with symmetry and without; on either backend. */
const CASES = [
  ['CCSD', () => prepare('ccsd', 0, IRREPS)],
  ['CCSD with a frozen core, in C1', () => prepare('ccsd', 1, [0, 0, 0, 0, 0, 0], PORTABLE)],
  ['CC2', () => prepare('cc2', 0, IRREPS)],
  ['CCS', () => prepare('ccs', 1, IRREPS)],
];

/** [E, ...Ω] from the determinants. CC2's doubles are ⟨μ2| H~ + [F + V~, T2] |HF⟩. */
function exactProjections({ model, space, transformed, projected }, amplitudes, perturbation) {
  const H = (x) => mix([1, space.hamiltonian(x)], [1, perturbation(x)]);
  const image = transformed(H, amplitudes);
  const residual = projected(image);
  if (model.level === 'cc2') {
    const { singles } = model.excitations(0);
    const t1 = amplitudes.slice().fill(0, singles);
    const oneBody = (x) => mix([1, space.fock(x)], [1, perturbation(x)]);
    const doubles = mix([1, transformed(H, t1)], [1, transformed(oneBody, amplitudes)]);
    residual.set(projected(doubles).subarray(singles), singles);
  }
  return Float64Array.of(image[0], ...residual);
}

for (const [name, make] of CASES) {
  const setup = make();
  const { reference, model, ground, space, cluster, transformed, projected, state } = setup;
  const count = ground.amplitudes.length;
  const dynamics = new ClusterDynamics(ground);
  const size = dynamics.frequencies.length;
  const [amplitudes, multipliers] = [noise(count, 1, 0.1), noise(count, 2, 0.1)];
  const realState = (t, lambda) => Float64Array.of(...t, ...lambda, ...new Float64Array(size + 1));
  const rate = (y, field = FIELD, of = dynamics.derivative) => {
    const out = new Float64Array(2 * size).fill(NaN);
    of(field, y, out);
    return out;
  };
  const z = space.operator(reference.hamiltonian.position[2]);
  const coupling = (x) => mix([FIELD[2], z(x)]);
  const expectation = (x, lambda) => x[0] + dot(lambda, projected(x));

  test(`${name}: the ground state solves the equations in all determinants, and stays`, (t) => {
    const exact = exactProjections(setup, ground.amplitudes, (x) => mix([0, x]));
    near(t, ground.energy, reference.energy + exact[0], 1e-13);
    close(t, exact.subarray(1), new Float64Array(count), 1e-12);
    const electrons = expectation(transformed(z, ground.amplitudes), ground.multipliers);
    near(t, ground.dipole[2], reference.hamiltonian.nuclearDipole[2] - electrons, 1e-12, 'dipole');
    close(t, rate(dynamics.initial(), [0, 0, 0]), new Float64Array(2 * size), 1e-12);
  });

  test(`${name}: the time derivative and the observables in a field`, (t) => {
    const y = realState(amplitudes, multipliers);
    const imaginary = rate(y).subarray(size);
    const exact = exactProjections(setup, amplitudes, coupling);
    close(t, imaginary.subarray(0, count), mix([-1, exact.subarray(1)]), 1e-13, 'amplitudes');
    near(t, imaginary[2 * count], ground.energy - reference.energy - exact[0], 1e-13, 'phase');

    const seen = dynamics.observe(FIELD, y);
    near(t, seen.energy, reference.energy + dot([1, ...multipliers], exact), 1e-13, 'energy');
    const overlap = (lambda, left, right) =>
      expectation(exponential(cluster(mix([1, right], [-1, left])), 1, space.hf), lambda);
    const population =
      overlap(multipliers, amplitudes, ground.amplitudes) *
      overlap(ground.multipliers, ground.amplitudes, amplitudes);
    near(t, seen.groundPopulation, population, 1e-13, 'population');
    const weight = overlap(multipliers, amplitudes, new Float64Array(count));
    near(t, seen.referenceWeight, weight, 1e-13, 'weight');

    const step = noise(count, 3);
    const [slope] = slopeOf((h) => [
      dynamics.observe(FIELD, realState(mix([1, amplitudes], [h, step]), multipliers)).energy,
    ]);
    near(t, dot(imaginary.subarray(count, 2 * count), step), slope, 1e-11, 'multipliers');
    const change = mix([1, rate(y)], [-1, rate(y, [0, 0, 0])]);
    close(t, rate(y, FIELD, dynamics.kickDerivative), change, 1e-13, 'kick');
  });

  // With the test above, on the real axis, this fixes the derivative of every complex state.
  test(`${name}: the time derivative is holomorphic`, (t) => {
    const timesI = (y) => Float64Array.of(...mix([-1, y.subarray(size)]), ...y.subarray(0, size));
    const [y, step] = [noise(2 * size, 4, 0.1), noise(2 * size, 5)];
    const along = (direction) => slopeOf((h) => rate(mix([1, y], [h, direction])));
    close(t, along(timesI(step)), timesI(along(step)), 1e-11);
  });

  const linear = new Linearized(ground);
  const irreps = [...reference.hamiltonian.group.irreps.keys()];
  const image = (method, { irrep, amplitudes: x }) => {
    const out = new Float64Array(x.length).fill(NaN);
    linear[method](irrep, x, out);
    return out;
  };

  test(`${name}: Jacobian and Hessian are derivatives, and left and right are adjoint`, (t) => {
    const r = state(0, 1);
    const slope = slopeOf((h) =>
      rate(
        realState(mix([1, ground.amplitudes], [h, r.amplitudes]), ground.multipliers),
        [0, 0, 0],
      ),
    ).subarray(size);
    close(t, image('right', r), mix([-1, slope.subarray(0, count)]), 1e-12, 'Jacobian');
    close(t, image('hessian', r), slope.subarray(count, 2 * count), 1e-12, 'Hessian');
    near(t, dot(linear.energyGradient, r.amplitudes), -slope[2 * count], 1e-12, 'gradient');
    for (const irrep of irreps) {
      const [x, y] = [state(irrep, 2), state(irrep, 3)];
      near(t, dot(x.amplitudes, image('right', y)), dot(image('left', x), y.amplitudes), 1e-14);
      near(
        t,
        dot(x.amplitudes, image('hessian', y)),
        dot(image('hessian', x), y.amplitudes),
        1e-14,
      );
      if (model.level === 'cc2') continue;
      const R = cluster(y.amplitudes, irrep);
      const H = (vector) => transformed(space.hamiltonian, ground.amplitudes, vector);
      const commutator = mix([1, H(R(space.hf))], [-1, R(H(space.hf))]);
      close(t, image('right', y), projected(commutator, irrep), 1e-13, `irrep ${irrep}`);
    }
  });

  test(`${name}: one-electron operators of any irrep between any states`, (t) => {
    const pairs = irreps.length > 1 ? ['00', '20', '22', '03', '32'] : ['00'];
    for (const [ofOperator, ofKet] of pairs.map((pair) => [...pair].map(Number))) {
      const operator = operatorOf(reference.hamiltonian.irreps, ofOperator);
      const X = (x) => transformed(space.operator(operator.matrix), ground.amplitudes, x);
      const [ket, bra] = [state(ofKet, 1), state(ofKet ^ ofOperator, 2)];
      const R = cluster(ket.amplitudes, ofKet);
      const exact = X(mix([ket.reference, space.hf], [1, R(space.hf)]));
      const inner = (l, r) => l.reference * r.reference + dot(l.amplitudes, r.amplitudes);
      const element = inner(bra, { reference: exact[0], amplitudes: projected(exact, bra.irrep) });
      near(t, inner(bra, linear.image('right', operator, ket)), element, 1e-13, 'right');
      near(t, inner(linear.image('left', operator, bra), ket), element, 1e-13, 'left');
      const density = linear.transitionDensity(bra, ket);
      near(t, dot(density.data, operator.matrix.data), element, 1e-13, 'density');
      close(t, linear.xi(operator), projected(X(space.hf), ofOperator), 1e-13, 'xi');
      if (ofOperator !== ofKet) continue;
      const commutator = mix([1, X(R(space.hf))], [-1, R(X(space.hf))]);
      const eta = expectation(commutator, ground.multipliers);
      near(t, dot(linear.eta(operator), ket.amplitudes), eta, 1e-13, 'eta');
    }
  });
}

test('with nothing to excite, every level gives the reference', (t) => {
  for (const [irreps, frozen] of [
    [[0, 2], 0],
    [[0, 2, 0], 2],
  ]) {
    for (const level of LEVELS) {
      const model = new ClusterModel(madeUpReference(irreps, 2), { level, frozen }, kernels);
      const ground = solveGroundState(model, 1e-10);
      const dynamics = new ClusterDynamics(ground);
      const seen = dynamics.observe([0, 0, 0], dynamics.initial());
      t.deepEqual([ground.energy, seen.energy, seen.groundPopulation], [-7, -7, 1]);
    }
  }
});

test('the estimate counts the amplitudes exactly', (t) => {
  for (const level of LEVELS) {
    const model = new ClusterModel(madeUpReference(IRREPS, 3), { level, frozen: 0 }, kernels);
    t.is(clusterCost(level, [2, 0, 1, 0], [1, 0, 1, 1]).amplitudes, model.excitations(0).length);
  }
});

test('what would give a wrong number throws', (t) => {
  const model = new ClusterModel(madeUpReference(IRREPS, 3), { level: 'ccsd', frozen: 0 }, kernels);
  t.throws(() => solveGroundState(model, 1e-30), { instanceOf: CalculationError });
  const ground = solveGroundState(model, 1e-8);
  const [dynamics, linear] = [new ClusterDynamics(ground), new Linearized(ground)];
  t.throws(() => dynamics.observe([0.01, 0, 0], dynamics.initial()), { message: /symmetry/ });
  t.throws(() => linear.xi({ ...operatorOf(IRREPS, 2), irrep: 0 }), { message: /irrep 0/ });
  const out = new Float64Array(model.excitations(1).length);
  t.throws(() => linear.right(1, ground.amplitudes, out), { instanceOf: RangeError });
});

test('water with a frozen core has the energies and dipoles of Psi4', (t) => {
  const { energies, dipoles, warnings } = groundStateFigures('H2O, frozen core', true);
  near(t, largestDifference(energies.ours, energies.theirs), 0, 1e-8, 'energies');
  near(t, largestDifference(dipoles.ours, dipoles.theirs), 0, 1e-7, 'dipoles');
  t.deepEqual(warnings, []);
});

test('a broken bond brings a warning, unless CCSD is exact', (t) => {
  const atoms = [
    ['H', 0, 0, 0],
    ['H', 0, 0, 20],
  ];
  const [cc2, ccsd] = ['cc2', 'ccsd'].map((level) =>
    groundStateOf({ atoms, basis: 'sto-3g' }, level),
  );
  t.regex(cc2.warnings[0], /one determinant/);
  t.deepEqual(ccsd.warnings, []);
  near(t, ccsd.energy, 2 * -0.46658185, 1e-7, 'two hydrogen atoms');
});

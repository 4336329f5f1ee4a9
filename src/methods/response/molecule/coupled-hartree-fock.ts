/**
 * The derivatives of the density matrix P and the Fock matrix F by a field E, coupled as +E·r.
 * After Lazzeretti, Malagoli and Zanasi, Z. Naturforsch. 48a, 141 (1993): P² = P gives the occupied
 * and the virtual block of each order from the lower orders, and only the block between is solved for.
 */
import type { Backend } from '../../../kernels/backend.js';
import { combine, type Matrix, matrixOf, transpose, zeros } from '../../../linalg/matrix.js';
import { multiply, multiplyInto } from '../../../linalg/product.js';
import { dotProduct, lengthOf, scaleInPlace } from '../../../linalg/real-vector.js';
import type { Reference } from '../../../electronic/scf/reference.js';
import type { Combinations } from '../../../electronic/gaussian/symmetry/blocks.js';
import { nearestDetuning } from '../dispersion.js';
import { type Axes, irrepOfAxes, nameOf } from '../tensors.js';
import { ReducedSpace } from '../../../linalg/reduced-space.js';
import { Rotations } from './rotations.js';
import type { Polarizability } from './settings.js';

interface Derivative {
  /** Of the active orbitals, within the virtual ones. */
  readonly changes: Combinations;
  readonly density: Matrix;
  readonly fock: Matrix;
}

/** A derivative is that of a ground state only if the energy rises along it. */
export type Curvature = 'stable' | 'degenerate' | 'unstable';

/** A static field that meets a smaller curvature of the energy than this turns the orbitals freely. */
const FLAT = 1e-5;

/** Each way to part the axes in two, neither empty. */
function splittings(axes: Axes): [Axes, Axes][] {
  return Array.from({ length: 2 ** axes.length - 2 }, (_, k) => [
    axes.filter((_axis, place) => ((k + 1) >> place) & 1),
    axes.filter((_axis, place) => !(((k + 1) >> place) & 1)),
  ]);
}

function matrixSum(...terms: Matrix[]): Matrix {
  return terms.reduce((total, term) => combine(1, total, 1, term));
}

export class CoupledHartreeFock {
  private readonly byIrrep: { rotations: Rotations; space: ReducedSpace }[];
  private readonly derivatives = new Map<string, Derivative>();

  constructor(
    private readonly reference: Reference,
    frozen: number,
    tolerance: number,
    backend: Backend,
  ) {
    this.byIrrep = reference.hamiltonian.group.irreps.map((_, irrep) => {
      const rotations = new Rotations(reference, frozen, irrep, backend);
      return { rotations, space: new ReducedSpace(rotations, tolerance) };
    });
  }

  /** α(a, b) = 4 r(a) · u(b) */
  polarizability(frequency: number): Polarizability {
    const { group, position } = this.reference.hamiltonian;
    const solutions = group.dipoleIrreps.map((irrep, axis) => {
      const { rotations, space } = this.byIrrep[irrep];
      const drive = rotations.drive(position[axis]);
      return { drive, ...space.solve(drive, frequency) };
    });
    return {
      component: ([a, b]) => 4 * dotProduct(solutions[a].drive, solutions[b].vector),
      detuning: nearestDetuning(solutions),
    };
  }

  private derivative(axes: Axes): Derivative {
    const known = this.derivatives.get(nameOf(axes));
    if (!known) throw new RangeError(`The derivative by ${nameOf(axes)} is not solved for yet`);
    return known;
  }

  /** What the lower orders give: the two diagonal blocks of P, and their share of [F, P]. */
  private lowerOrders(axes: Axes): { blocks: Matrix; commutator: Matrix } {
    const { occupied } = this.reference;
    const { irreps } = this.reference.hamiltonian;
    const size = irreps.length;
    const [square, product] = [zeros(size, size), zeros(size, size)];
    for (const [some, others] of splittings(axes)) {
      const [first, second] = [this.derivative(some), this.derivative(others)];
      multiplyInto(square, first.density, second.density, { beta: 1 });
      multiplyInto(product, first.fock, second.density, { beta: 1 });
    }
    const sign = (p: number, q: number): number => Number(p >= occupied) - Number(q < occupied);
    return {
      blocks: matrixOf(size, size, (p, q) => sign(p, q) * square.data[p * size + q]),
      commutator: combine(1, product, -1, transpose(product)),
    };
  }

  /** The derivative of F, but for the repulsion of the block that is yet to be solved for. */
  private knownFock(axes: Axes, blocks: Matrix, rotations: Rotations): Matrix {
    if (axes.length === 1) return this.reference.hamiltonian.position[axes[0]];
    const [first, second] = axes.map((axis) => this.derivative([axis]).changes);
    const inner = multiply(blocks, rotations.active.vectors);
    scaleInPlace(inner.data, 1 / 2);
    const irreps = rotations.active.irreps.map((own) => own ^ rotations.irrep);
    return matrixSum(
      rotations.repulsionOf(first, second),
      rotations.repulsionOf({ vectors: inner, irreps }, rotations.active),
    );
  }

  /**
   * Solves for the static derivative by one axis, or by two once those by one are known. It says
   * how the energy curves along the solution.
   */
  solve(axes: Axes): Curvature {
    const { rotations, space } = this.byIrrep[irrepOfAxes(this.reference.hamiltonian.group, axes)];
    const { blocks, commutator } = this.lowerOrders(axes);
    const known = this.knownFock(axes, blocks, rotations);
    const drive = rotations.drive(combine(-1, known, -1, commutator));
    const { vector } = space.solve(drive, 0);
    const changes = rotations.changes(vector);
    const between = multiply(changes.vectors, rotations.active.vectors, { transposeB: true });
    this.derivatives.set(nameOf(axes), {
      changes,
      density: matrixSum(blocks, between, transpose(between)),
      fock: matrixSum(known, rotations.repulsionOf(changes, rotations.active)),
    });
    if (lengthOf(drive) < FLAT * lengthOf(vector)) return 'degenerate';
    return dotProduct(drive, vector) < 0 ? 'unstable' : 'stable';
  }

  /**
   * β or γ: −2 tr(r(a) P(b, c, ...)). The first-order equation of a stands in for the highest
   * order's, so β needs the first order alone, and γ the second.
   */
  hyperpolarizability([axis, ...others]: Axes): number {
    const { fock, changes } = this.derivative([axis]);
    const { blocks, commutator } = this.lowerOrders(others);
    const driven = multiply(commutator, this.byIrrep[0].rotations.active.vectors);
    return (
      -2 * dotProduct(fock.data, blocks.data) - 4 * dotProduct(changes.vectors.data, driven.data)
    );
  }
}

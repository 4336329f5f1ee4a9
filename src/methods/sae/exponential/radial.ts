/** The atom in a finite-element discrete variable representation (FEDVR) on Gauss-Lobatto points. */
import {
  type BoundState,
  type Shell,
  stateExtent,
} from '../../../electronic/radial/bound-states.js';
import {
  elementEdges,
  type FedvrGrid,
  finiteElementGrid,
} from '../../../electronic/radial/fedvr-grid.js';
import {
  type Interpolation,
  RadialInterpolation,
} from '../../../electronic/radial/radial-interpolation.js';
import { column, type Matrix, matrixOf } from '../../../linalg/matrix.js';
import { multiply } from '../../../linalg/product.js';
import { dotProduct, removePart } from '../../../linalg/real-vector.js';
import { symmetricEigen, type SymmetricEigensystem } from '../../../linalg/eigen.js';
import type { GridAtom } from '../../../electronic/atom/grid-atom.js';
import { includesShell, type OneElectronAtom } from '../../../targets/atom/levels.js';
import type { ExponentialNumerics } from '../settings.js';
import type { Channels } from '../../../electronic/radial/channels.js';
import { continuumWeight } from '../../../electronic/radial/continuum-weight.js';
import { clamp } from '../../../core/numbers.js';
import type { Waves } from '../../../kernels/wave-types.js';
import type { SaeSetup } from '../ensemble.js';
import { hasDeepCore } from '../../../electronic/radial/potential.js';
import { skylineElement } from '../../../linalg/skyline.js';
import { remembered } from '../../../core/remembered.js';
import { range } from '../../../core/arrays.js';

/** The degree of the polynomials in each element. */
export const ORDER = 10;
/** An element is at most this many times as wide as its distance from the nucleus. */
const GROWTH = 1.2;
/** Energy × half a step, up to which energies are kept as they are. */
const KNEE = 1.2;
/** A state that has decayed by exp(−this) at the wall fits in the box. */
const DECAY = 12;

/** The elements widen from the nucleus outwards. */
export function edgesOf({ innerStep, outerStep, box }: ExponentialNumerics['grid']): number[] {
  return elementEdges(box, (r) =>
    Math.min(ORDER * outerStep, Math.max(ORDER * innerStep, GROWTH * r)),
  );
}

/**
 * A level's `gap` from the initial state, drawn in smoothly beyond the knee. Exact phases there would
 * wrap around within a step, and those levels would seem resonant with the light.
 *
 * Gap × half a step approaches a ceiling. The split step overstates a level's response by 50% at 2.4,
 * and by 5% at 1.6. A deep core has so much strength there that `imbalanceOf` could not undo the former.
 */
export function compressedGap({ potential }: OneElectronAtom, step: number, gap: number): number {
  const phase = (Math.abs(gap) * step) / 2;
  if (phase <= KNEE) return gap;
  const room = (hasDeepCore(potential) ? 1.6 : 2.4) - KNEE;
  return (Math.sign(gap) * (KNEE + room * (1 - (KNEE / phase) ** (KNEE / room)))) / (step / 2);
}

function interpolate({ first, values }: Interpolation, vector: Float64Array): number {
  return values.reduce((sum, value, i) => sum + value * (vector[first + i] ?? 0), 0);
}

/** Takes the `states` out of `vector`, and returns it. */
function withoutStates(vector: Float64Array, states: readonly BoundState[]): Float64Array {
  for (const state of states) removePart(vector, state.vector);
  return vector;
}

export class ElementAtom {
  readonly grid: FedvrGrid;
  /** No eigenvalue of `hamiltonian` is larger than this. */
  readonly norm: number;
  private readonly step: number;
  private readonly spectra = new Map<number, SymmetricEigensystem>();

  /** @param atom the same atom on a grid that reaches as far as any bound state. */
  constructor(
    private readonly target: OneElectronAtom,
    { grid, step }: ExponentialNumerics,
    readonly atom: GridAtom,
  ) {
    this.grid = finiteElementGrid(edgesOf(grid), ORDER);
    this.step = step;
    this.norm = compressedGap(target, step, Infinity);
  }

  compressed(energy: number): number {
    return compressedGap(this.target, this.step, energy + this.target.ionizationPotential);
  }

  /** The eigenstates of one l. They are kept, so ask only for the few l whose bound states are listed. */
  spectrum(l: number): SymmetricEigensystem {
    return remembered(this.spectra, l, () => this.diagonalize(l));
  }

  /** H0 for one l, with its energies `compressed`. */
  hamiltonian(l: number): Matrix {
    const { values, vectors } = this.spectra.get(l) ?? this.diagonalize(l);
    const energies = values.map((value) => this.compressed(value));
    const data = vectors.data.map((entry, at) => entry * energies[at % energies.length]);
    return multiply({ ...vectors, data }, vectors, { transposeB: true });
  }

  /** Whether the state is one of this grid's own, which the steps leave alone. */
  fits(shell: Shell): boolean {
    const { terms, potential } = this.target;
    const state = this.atom.state(shell);
    const extent = state ? stateExtent(state.energy, potential.tailCharge, DECAY) : Infinity;
    return includesShell(terms, shell) || extent < this.grid.box;
  }

  /** A state that does not fit is cut off at the wall. */
  boundState({ n, l }: Shell): BoundState {
    const far = this.atom.boundState({ n, l });
    const { radius, weight } = this.grid;
    const reader = new RadialInterpolation(this.atom.extended.grid);
    const inside = radius.map(
      (r, j) => Math.sqrt(weight[j]) * interpolate(reader.moveTo(r), far.vector),
    );
    if (!this.fits(far)) return { ...far, vector: withoutStates(inside, this.ownStates(l, n + 1)) };
    const { values, vectors } = this.spectrum(l);
    const own = column(vectors, n - l - 1);
    const sign = dotProduct(own, inside) < 0 ? -1 : 1;
    return { n, l, energy: values[n - l - 1], vector: own.map((value) => sign * value) };
  }

  /** The states of this l that fit, up to n = `highest` or to the highest initial state. */
  ownStates(l: number, highest: number): BoundState[] {
    const last = Math.max(highest, ...this.target.terms.map(({ n }) => n));
    return range(l + 1, last + 1)
      .map((n) => ({ n, l }))
      .filter((shell) => this.fits(shell))
      .map((shell) => this.boundState(shell));
  }

  private diagonalize(l: number): SymmetricEigensystem {
    const { size, radius } = this.grid;
    const laplacian = this.grid.laplacian(l);
    const entry = (j: number, k: number): number =>
      skylineElement(laplacian, j, k) / 2 + (j === k ? this.target.potential.value(radius[j]) : 0);
    return symmetricEigen(matrixOf(size, size, entry));
  }
}

const normOf = (planes: Float64Array[]): number =>
  planes.reduce((sum, plane) => sum + dotProduct(plane, plane), 0);

/**
 * 1 − all bound. The box's own states are taken out. The rest is carried over to the grid that
 * reaches far, which tells the Rydberg series from the continuum.
 */
export function ionizationOnElements(
  { backend, problem, numerics }: SaeSetup<ExponentialNumerics>,
  radial: ElementAtom,
  { data, rows }: Waves,
  channels: Channels,
): number {
  const { atom, grid } = radial;
  const continuum = continuumWeight(backend, atom.extended, numerics.tolerance);
  const { radius, weight } = atom.hamiltonian.grid;
  const readers = Array.from(radius, (r) => (r < grid.box ? grid.interpolation(r) : undefined));
  const carried = (plane: Float64Array): Float64Array =>
    Float64Array.from(readers, (reader, j) =>
      reader ? Math.sqrt(weight[j]) * interpolate(reader, plane) : 0,
    );
  const own = range(0, channels.lMax + 1).map((l) => radial.ownStates(l, problem.highestShell));
  let total = 1 - normOf([data]);
  channels.l.forEach((l, channel) => {
    const rest = [2 * channel, 2 * channel + 1].map((plane) =>
      withoutStates(data.slice(plane * rows, (plane + 1) * rows), own[l]),
    );
    const [re, im] = rest.map(carried);
    total += normOf(rest) - (normOf([re, im]) - continuum(l, re, im));
  });
  return clamp(total, 0, 1);
}

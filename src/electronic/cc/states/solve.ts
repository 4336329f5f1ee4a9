/** A molecule's excited states and their dipole matrix, in the form in which they are stored. */
import { range } from '../../../core/arrays.js';
import { CalculationError, refuse } from '../../../core/errors.js';
import { nest, type NumericRecord, unnest } from '../../../core/record.js';
import type { Backend } from '../../../kernels/backend.js';
import { type EigenPrecision, lowestEigenpairs } from '../../../linalg/lowest-eigenpairs.js';
import { bothSides, type Restriction, SIDES } from '../../../linalg/operator.js';
import { type ClusterTarget, findGroundState, groundRecord } from '../target.js';
import { labelStates, stateBasis, type StateBasis, type StateLabel } from './basis.js';
import { type Edge, edgeOrbitals, sectorOf } from './edges.js';
import { EomSpace, type EomState, STATE_KINDS, type StateSet } from './eom-space.js';
import { completedSets, reachedStates } from './reached.js';
import type { LightRequest } from './searches.js';

export interface StateRequest {
  readonly valence: number;
  readonly core: number;
  readonly edge?: Edge;
  /** Whether the valence states leave the edge's orbitals, and those below them, alone. */
  readonly valenceOnly: boolean;
}

function correlatedEdge({ model }: EomSpace, edge: Edge): number[] {
  const orbitals = edgeOrbitals(model.reference, edge);
  if (orbitals.length === 0)
    refuse(
      'states.edge',
      'the orbitals of this edge are mixed with others, or are not occupied',
      'Choose a deeper edge.',
    );
  if (orbitals.some((orbital) => orbital < model.spaces.occupied.first))
    refuse('states.edge', 'the orbitals of this edge are frozen', 'Leave out target.frozenCore.');
  return orbitals;
}

function lowestIn(
  sectors: readonly Restriction[],
  kind: 'valence' | 'core',
  count: number,
  precision: EigenPrecision,
): StateSet[] {
  const operators = sectors.map(({ operator }) => operator);
  try {
    return lowestEigenpairs(operators, count, precision).map((pairs, irrep) => ({
      irrep,
      kind,
      values: pairs.values,
      ...bothSides((side) => sectors[irrep].lengthen(pairs[side])),
    }));
  } catch (error) {
    if (!(error instanceof CalculationError)) throw error;
    throw new CalculationError(
      `the ${kind} states were not found: ${error.message} Raise states.iterations, or lower states.${kind}.`,
    );
  }
}

/** The lowest singlets of the valence shell and of one edge, in all irreps. Degenerate levels stay whole. */
function lowestStates(
  space: EomSpace,
  request: StateRequest,
  precision: EigenPrecision,
): StateSet[] {
  const irreps = [...space.model.reference.hamiltonian.group.irreps.keys()];
  const inner = request.edge ? correlatedEdge(space, request.edge) : [];
  const excluded = range(0, request.valenceOnly ? Math.max(...inner) + 1 : 0);
  return (['valence', 'core'] as const).flatMap((kind) => {
    if (request[kind] === 0) return [];
    const core = kind === 'core' ? inner : excluded;
    const sectors = irreps.map((irrep) => sectorOf(kind, space, irrep, core));
    return lowestIn(sectors, kind, request[kind], precision);
  });
}

/** The lowest states, or those that the light reaches. */
export interface StateChoice {
  readonly request: StateRequest | LightRequest;
  readonly precision: EigenPrecision;
}

export interface ExcitedStates {
  /** The states as they were found, each within its own projector. */
  readonly found: readonly StateLabel[];
  readonly basis: StateBasis;
  /** See `reachedStates`. */
  readonly missed: readonly number[];
}

/** The format of the record of `solveStates`, which includes the ground state and the orbitals. */
export const STATES_KIND = { name: 'states', format: 1 };

function labelsRecord(labels: readonly StateLabel[]): NumericRecord {
  const columns = ['irrep', 'energy', 'imaginary', 'strength'] as const;
  const kind = Float64Array.from(labels, (label) => STATE_KINDS.indexOf(label.kind));
  const others = columns.map(
    (name) => [name, Float64Array.from(labels, (label) => label[name])] as const,
  );
  return { numbers: {}, arrays: { kind, ...Object.fromEntries(others) } };
}

function restoreLabels({ arrays }: NumericRecord): StateLabel[] {
  return Array.from(arrays.energy, (energy, n) => ({
    kind: STATE_KINDS[arrays.kind[n]],
    irrep: arrays.irrep[n] | 0,
    energy,
    imaginary: arrays.imaginary[n],
    strength: arrays.strength[n],
  }));
}

function summaryRecord({ found, basis, missed }: ExcitedStates): NumericRecord {
  const [x, y, z] = basis.dipole.map(({ data }) => data);
  return nest({
    found: labelsRecord(found),
    basis: labelsRecord(basis.labels),
    dipole: { numbers: {}, arrays: { x, y, z } },
    search: { numbers: {}, arrays: { missed: Float64Array.from(missed) } },
  });
}

/** @param summary the part `summary` of what `solveStates` gave. */
export function restoreStates(summary: NumericRecord): ExcitedStates {
  const labels = restoreLabels(unnest(summary, 'basis'));
  const { x, y, z } = unnest(summary, 'dipole').arrays;
  const dipole = [x, y, z].map((data) => ({ rows: labels.length, columns: labels.length, data }));
  return {
    found: restoreLabels(unnest(summary, 'found')),
    basis: { labels, dipole },
    missed: [...unnest(summary, 'search').arrays.missed],
  };
}

/** The totally symmetric states of the basis, the ground state first. No others are ever populated. */
export function restoreVectors(space: EomSpace, { arrays }: NumericRecord): EomState[] {
  const excited = Array.from({ length: Object.keys(arrays).length / SIDES.length }, (_, n) =>
    space.state(0, arrays[`right${n}`], arrays[`left${n}`]),
  );
  return [space.groundState, ...excited];
}

/** Returns a record with the parts `ground`, `summary` and `vectors`. */
export function solveStates(
  cluster: ClusterTarget,
  { request, precision }: StateChoice,
  kernels: Backend,
): NumericRecord {
  const space = new EomSpace(findGroundState(cluster, kernels));
  const { sets, missed } =
    'light' in request
      ? reachedStates(space, request, precision)
      : { sets: lowestStates(space, request, precision), missed: [] };
  const completed = 'light' in request ? completedSets(space, sets, request) : sets;
  const { states, ...basis } = stateBasis(space, completed);
  const found = labelStates(space, sets).map(({ label }) => label);
  const vectors = states
    .slice(1)
    .filter(({ right }) => right.irrep === 0)
    .flatMap((state, n) => SIDES.map((side) => [`${side}${n}`, state[side].amplitudes] as const));
  return nest({
    ground: groundRecord(space.ground),
    summary: summaryRecord({ found, basis, missed }),
    vectors: { numbers: {}, arrays: Object.fromEntries(vectors) },
  });
}

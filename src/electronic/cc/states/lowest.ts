/** The lowest singlet states of the valence shell and of one edge, in all irreps. */
import { range } from '../../../core/arrays.js';
import { CalculationError, refuse } from '../../../core/errors.js';
import { lowestEigenpairs, type EigenPrecision } from '../../../linalg/lowest-eigenpairs.js';
import { bothSides, type Restriction } from '../../../linalg/operator.js';
import { coreSector, type Edge, edgeOrbitals, valenceSector } from './edges.js';
import type { EomSpace, StateSet } from './eom-space.js';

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

/** Degenerate levels are kept whole, so there may be more than were asked for. */
export function lowestStates(
  space: EomSpace,
  { valence, core, edge, valenceOnly }: StateRequest,
  precision: EigenPrecision,
): StateSet[] {
  const irreps = [...space.model.reference.hamiltonian.group.irreps.keys()];
  const inner = edge ? correlatedEdge(space, edge) : [];
  const excluded = range(0, valenceOnly ? Math.max(...inner) + 1 : 0);
  const sets: StateSet[] = [];
  if (valence > 0) {
    const sectors = irreps.map((irrep) => valenceSector(space, irrep, excluded));
    sets.push(...lowestIn(sectors, 'valence', valence, precision));
  }
  if (core > 0) {
    const sectors = irreps.map((irrep) => coreSector(space, irrep, inner));
    sets.push(...lowestIn(sectors, 'core', core, precision));
  }
  return sets;
}

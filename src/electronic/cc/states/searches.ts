/** The sectors in which light of a given spectrum has states to find. */
import type { EigenPrecision } from '../../../linalg/lowest-eigenpairs.js';
import { identity } from '../../../linalg/matrix.js';
import { bothSides, restrict, type Restriction } from '../../../linalg/operator.js';
import { dualTo, pickedPairs, rayleighRitz } from '../../../linalg/rayleigh-ritz.js';
import { dotProduct } from '../../../linalg/real-vector.js';
import { rowsOf } from '../../../linalg/row-space.js';
import { ionizationPotential } from '../../scf/reference.js';
import { joinedPairs } from './basis.js';
import {
  type ChainStarts,
  chooseAmong,
  type EnergyWindow,
  searchStates,
  type StateSelection,
} from './bright.js';
import { coreSector, edgeOnset, edgeReach, innerShells, valenceSector } from './edges.js';
import type { EomSpace, StateKind, StateSet } from './eom-space.js';
import { bottomOf, type LightBand, topOf } from './light-bands.js';

export interface LightRequest extends StateSelection {
  /** In the frame of the molecule's symmetry. */
  readonly light: readonly LightBand[];
  /** How many times the search goes on from the states that it has found. */
  readonly photons: number;
  /** `true` gives the basis the static polarizability, and `dynamic` that in each band. */
  readonly pseudoStates: boolean | 'dynamic';
}

/** One photon's search. It returns only states that it has not returned before, and the weight of all such. */
type PhotonSearch = (starts: ChainStarts) => { sets: StateSet[]; wholeWeight: number };

/** A space up to this many chains long is diagonalized whole, and needs no projector. */
const SMALL_SPACE = 3;

/** Whether the search parts core and valence by projectors, among this many amplitudes. */
export function isSeparated(amplitudes: number, { chain }: StateSelection): boolean {
  return amplitudes > SMALL_SPACE * chain;
}

function wholeSpaceSearch(
  space: EomSpace,
  lowLying: number,
  selection: StateSelection,
): PhotonSearch {
  const jacobian = space.jacobian(0);
  const units = identity(jacobian.diagonal.length);
  let rest = rayleighRitz(jacobian, { right: units, left: units });
  const core = coreSector(space, 0, innerShells(space.model).flat());
  return (starts) => {
    const { indices, wholeWeight } = chooseAmong(rest, starts, lowLying, selection);
    const chosen = pickedPairs(rest, indices);
    rest = pickedPairs(
      rest,
      [...rest.values.re.keys()].filter((k) => !indices.includes(k)),
    );
    const { right, left } = bothSides((side) => rowsOf(core.shorten(chosen[side])));
    const kinds = right.map((own, k) => (dotProduct(own, left[k]) > 0.5 ? 'core' : 'valence'));
    const sets = (['valence', 'core'] as const).map((kind) => ({
      irrep: 0,
      kind,
      ...pickedPairs(
        chosen,
        [...kinds.keys()].filter((k) => kinds[k] === kind),
      ),
    }));
    return { sets, wholeWeight };
  };
}

/** The chain runs in `sector`, and its states are converged in `home`. */
function sectorSearch(
  kind: StateKind,
  [sector, home]: readonly Restriction[],
  window: EnergyWindow,
  settings: StateSelection & EigenPrecision,
): PhotonSearch {
  const found: StateSet[] = [];
  const withoutFound = ({ operator, shorten }: Restriction, size: number): typeof operator => {
    const joined = joinedPairs(found, size);
    const right = shorten(joined.right);
    return { ...operator, known: { right, left: dualTo(right, shorten(joined.left)) } };
  };
  return (starts) => {
    const size = starts.right.columns;
    const withinHome: Restriction = {
      operator: withoutFound(sector, size),
      shorten: (vectors) => sector.shorten(home.lengthen(vectors)),
      lengthen: (vectors) => home.shorten(sector.lengthen(vectors)),
    };
    const homeStarts = { ...starts, ...bothSides((side) => home.shorten(starts[side])) };
    const whole = withoutFound(home, size);
    const { pairs, wholeWeight } = searchStates(whole, withinHome, homeStarts, window, settings);
    const set = { irrep: 0, kind, ...pairs, ...bothSides((side) => home.lengthen(pairs[side])) };
    found.push(set);
    return { sets: [set], wholeWeight };
  };
}

export function searchesFor(
  space: EomSpace,
  request: LightRequest,
  precision: EigenPrecision,
): PhotonSearch[] {
  const { light, photons } = request;
  const jacobian = space.jacobian(0);
  const shells = innerShells(space.model);
  const onset = (orbitals: number[]): number =>
    edgeOnset(space.model.reference, Math.max(...orbitals));
  const firstEdge = Math.min(...shells.map(onset));
  const valenceTop = (band: LightBand): number =>
    band.energy < firstEdge ? photons * topOf(band) : topOf(band) - bottomOf(band);
  const lowLying = ionizationPotential(space.model.reference);
  const valenceCeiling = Math.max(lowLying, ...light.map(valenceTop));
  const highest = Math.max(...light.map(topOf));
  const ceiling = Math.max(photons * highest, highest + valenceCeiling);
  if (!isSeparated(jacobian.diagonal.length, request))
    return [wholeSpaceSearch(space, lowLying, request)];

  const settings = { ...request, ...precision };
  const everything = restrict(jacobian, [...jacobian.diagonal.keys()]);
  const valence = [valenceSector(space, 0, shells.flat()), everything];
  // Light that is near no edge is absorbed by those far below it.
  const litBy = (band: LightBand): number[][] => {
    const passed = shells.filter((orbitals) => topOf(band) > onset(orbitals));
    const near = passed.filter((orbitals) => bottomOf(band) < edgeReach(onset(orbitals)));
    return near.length > 0 ? near : passed;
  };
  const isLit = (orbitals: number[]): boolean =>
    light.some((band) => litBy(band).includes(orbitals));
  return [
    sectorSearch('valence', valence, { ceiling: valenceCeiling, lowLying }, settings),
    ...shells.filter(isLit).map((orbitals) => {
      const sector = coreSector(space, 0, orbitals);
      return sectorSearch('core', [sector, sector], { ceiling, lowLying: 0 }, settings);
    }),
  ];
}

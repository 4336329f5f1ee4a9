import type { OccupiedShell } from '../../../electronic/atom/configuration.js';
import type { Species } from '../../../electronic/atom/elements.js';
import type { Frequencies, Polarizabilities } from '../dispersion.js';

export const ATOM_LEVELS = ['hf', 'cis', 'lda'] as const;
export type AtomLevel = (typeof ATOM_LEVELS)[number];

export interface Atom {
  readonly species: Species;
  readonly shells: readonly OccupiedShell[];
  /** The shells that respond. */
  readonly active: readonly OccupiedShell[];
  readonly level: AtomLevel;
}

/** Elements that double in width from the nucleus outwards, up to `outerWidth`. */
export interface GridSettings {
  readonly order: number;
  readonly innerWidth: number;
  readonly outerWidth: number;
  readonly box: number;
  /** Up to here, the multipoles of the ion act on an electron outside the box. */
  readonly farRadius: number;
}

export interface AtomProblem {
  readonly atom: Atom;
  readonly grid: GridSettings;
  /** The effective principal quantum number up to which each Rydberg series is listed. */
  readonly reach: number;
  readonly frequencies: Frequencies;
}

/** A pole of α: a ¹P° state. */
export interface Line {
  /** The hole and the electron's shell, of the largest configuration: `1s-2p`. */
  readonly configuration: string;
  readonly energy: number;
  /** The oscillator strength, summed over the three states. */
  readonly strength: number;
}

export interface Resonance extends Line {
  readonly width: number;
  /** Fano's parameter of the total cross-section. */
  readonly q: number;
}

export interface GroundResults {
  readonly hfEnergy?: number;
  readonly ldaEnergy?: number;
  readonly orbitalEnergies: Readonly<Record<string, number>>;
}

/** At the first pulse's photon energy. */
export interface CrossSections {
  readonly crossSection: number;
  readonly crossSectionMb: number;
  readonly shellCrossSections: Readonly<Record<string, number>>;
}

export interface AtomResponseResults
  extends GroundResults, Partial<CrossSections>, Polarizabilities {
  /** Over all states. At the levels hf and lda it is the number of electrons, if all respond. */
  readonly strengthSum: number;
  /** At the highest photon energy, where the grid is tried hardest. */
  readonly lastCrossSection: number;
  readonly levels: readonly Line[];
  readonly resonances: readonly Resonance[];
}

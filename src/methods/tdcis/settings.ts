import type { Accuracy } from '../../contracts/plan.js';
import type { Complex } from '../../core/complex.js';
import type { OccupiedShell } from '../../electronic/atom/configuration.js';
import type { Species } from '../../electronic/atom/elements.js';
import type { AbsorberSettings } from '../../electronic/radial/absorber.js';
import type { Shell } from '../../electronic/radial/bound-states.js';
import type { GradedElements } from '../../electronic/radial/fedvr-grid.js';
import type { PhotoelectronAxes } from '../../observables/photoelectrons/axes.js';
import type { Laser } from '../../pulse/laser.js';

/** An orbital from which an electron may be taken. Its m is about the light's polarization. */
export interface Hole extends Shell {
  readonly m: number;
}

export interface ClosedShellAtom {
  readonly species: Species;
  readonly shells: readonly OccupiedShell[];
}

export interface TdcisTarget extends ClosedShellAtom {
  readonly holes: readonly Hole[];
}

/** The physics that is asked for. */
export interface TdcisProblem {
  readonly target: TdcisTarget;
  readonly laser: Laser;
  readonly accuracy: Accuracy;
  /** How far the orbits reach that return after the light; 0 if the run ends with it. */
  readonly ringingRadius: number;
  readonly photoelectrons?: PhotoelectronAxes;
}

/** The paper's grid. */
interface MappedSettings {
  readonly points: number;
  readonly zeta: number;
  readonly box: number;
}

export type Coupling = 'full' | 'intrachannel';

export interface TdcisNumerics {
  readonly coupling: Coupling;
  readonly grid: GradedElements | MappedSettings;
  readonly absorber: AbsorberSettings;
  /** The highest l; with `grow`, the highest at the start. */
  readonly lMax: number;
  readonly grow: boolean;
  /** The highest l with exchange. The direct coupling acts on all. */
  readonly lExchange: number;
  readonly step: number;
  /** The relative error in the hole populations that truncations are held below. */
  readonly tolerance: number;
  /** After the run: how long photoelectrons are counted in full, and over what time the count then fades. */
  readonly wait?: number;
  readonly fade?: number;
  readonly lateAutoionization?: boolean;
}

/** What a user sets by hand. `accuracy` chooses the rest. */
export interface TdcisOverrides extends Partial<Omit<TdcisNumerics, 'grid' | 'absorber'>> {
  readonly grid?: Partial<GradedElements & MappedSettings>;
  readonly absorber?: Partial<AbsorberSettings>;
}

export interface GroundStateResults {
  /** The Hartree-Fock limit, whatever the grid of the run. */
  readonly hfEnergy: number;
  readonly orbitalEnergies: Readonly<Record<string, number>>;
}

/** An element of the ion's density matrix, and its modulus over the root of the two populations. */
export interface Coherence extends Complex {
  readonly degree: number;
}

export interface TdcisResults extends GroundStateResults {
  readonly groundPopulation: number;
  /** The diagonal of the ion's density matrix, with the electrons that were absorbed. */
  readonly holePopulations: Readonly<Record<string, number>>;
  /** By pair (`3s0_3p0`). Those of holes with different m vanish, and are left out. */
  readonly coherences: Readonly<Record<string, Coherence>>;
  /** What the absorber has taken. */
  readonly absorbed: number;
  /** The integral of the photoelectron spectrum and its parts by hole, where that is observed. */
  readonly photoelectronYield?: number;
  readonly channelYields?: Readonly<Record<string, number>>;
}

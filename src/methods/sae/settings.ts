import type { AbsorberSettings } from '../../electronic/radial/absorber.js';
import type { GridSettings } from '../../electronic/radial/radial-grid.js';
import type { Laser } from '../../pulse/laser.js';
import type { Accuracy } from '../../contracts/plan.js';
import type { PhotoelectronSettings } from './photoelectrons/settings.js';
import type { GridOverrides } from '../../targets/atom/grid.js';
import type { OneElectronAtom } from '../../targets/atom/levels.js';

/** The physics that is asked for. */
export interface SaeProblem {
  readonly target: OneElectronAtom;
  readonly laser: Laser;
  readonly accuracy: Accuracy;
  /** The n up to which bound states are listed. */
  readonly highestShell: number;
  /** Where absorption is observed: how far out the orbits reach whose lines it resolves. */
  readonly ringingRadius?: number;
  readonly photoelectrons?: PhotoelectronSettings;
}

export type Gauge = 'length' | 'velocity';

/** `pade` is of fourth order in the step, and needs the length gauge. */
export type Integrator = 'pade' | 'crank-nicolson';

export interface SaeNumerics {
  readonly grid: GridSettings;
  readonly absorber: AbsorberSettings;
  /** The highest l; with `grow`, the highest at the start. */
  readonly lMax: number;
  readonly grow: boolean;
  readonly step: number;
  readonly gauge: Gauge;
  readonly integrator: Integrator;
  /** The relative error in the ionization that truncations are held below. */
  readonly tolerance: number;
  /** The share of the freed electrons that the two highest l may hold. */
  readonly lTolerance: number;
  readonly symmetry: boolean;
}

/** What a user sets by hand. `accuracy` chooses the rest. */
export interface SaeOverrides extends Partial<Omit<SaeNumerics, 'grid' | 'absorber'>> {
  readonly grid?: GridOverrides['grid'];
  readonly absorber?: Partial<AbsorberSettings>;
}

export interface SaeResults {
  /** Of the initial state. */
  readonly energy: number;
  /** What is left in the initial state. */
  readonly groundPopulation: number;
  /** 1 − all bound states, the whole Rydberg series included. */
  readonly ionization: number;
  /** By shell (`2p`), summed over m. Occupied inner shells are not among them. */
  readonly boundPopulations: Readonly<Record<string, number>>;
  /** What the absorber has left. */
  readonly norm: number;
  /** What has fallen into occupied inner shells, where the target has any. */
  readonly innerPopulation?: number;
  /** The integral of the photoelectron spectrum, where that is observed. */
  readonly photoelectronYield?: number;
}

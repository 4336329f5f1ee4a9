import type { AbsorberSettings } from '../../atom/absorber.js';
import type { Shell } from '../../atom/bound-states.js';
import type { CentralPotential } from '../../atom/potential.js';
import type {
  GridSettings,
  NumerovGridSettings,
  ThreePointGridSettings,
} from '../../atom/radial-grid.js';

export interface InitialState extends Shell {
  /** About the laboratory's z axis. */
  readonly m: number;
}

export interface SaeTarget {
  readonly potential: CentralPotential;
  readonly state: InitialState;
  readonly ionizationPotential: number;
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
  readonly symmetry: boolean;
}

/** What a user sets by hand. `accuracy` chooses the rest. */
export interface SaeOverrides extends Partial<Omit<SaeNumerics, 'grid' | 'absorber'>> {
  readonly grid?: Partial<
    Omit<NumerovGridSettings, 'stencil'> & Omit<ThreePointGridSettings, 'stencil'>
  > & {
    readonly stencil?: GridSettings['stencil'];
  };
  readonly absorber?: Partial<AbsorberSettings>;
}

export interface SaeResults {
  /** Of the initial state. */
  readonly energy: number;
  /** What is left in the initial state. */
  readonly groundPopulation: number;
  /** 1 − all bound states, the whole Rydberg series included. */
  readonly ionization: number;
  /** By shell (`2p`), summed over m. */
  readonly boundPopulations: Readonly<Record<string, number>>;
  /** What the absorber has left. */
  readonly norm: number;
}

import { CalculationError } from '../../core/errors.js';
import { clamp } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import {
  type BoundState,
  boundStateOf,
  parseShell,
  type Shell,
  shellLabel,
} from '../radial/bound-states.js';
import { THRESHOLD_RADIUS } from '../radial/continuum-weight.js';
import { type CentralPotential, coreCharge } from '../radial/potential.js';
import { createRadialGrid, type GridSettings } from '../radial/radial-grid.js';
import { RadialHamiltonian } from '../radial/radial-hamiltonian.js';
import { shellsUpTo } from './configuration.js';

/** The field-free atom on one grid. Its states are found once, when first asked for. */
export class GridAtom {
  /** The Hamiltonian in the box, where the wave function lives. */
  readonly hamiltonian: RadialHamiltonian;
  /** The Hamiltonian on the same points and far beyond, where Rydberg states live. */
  readonly extended: RadialHamiltonian;
  private readonly states = new Map<string, BoundState | undefined>();

  /** @param known states that were found before, as `record` gives them. */
  constructor(
    potential: CentralPotential,
    private readonly grid: GridSettings,
    known?: NumericRecord,
  ) {
    const { tailCharge } = potential;
    // The far grid is about as fine, for its waves, as the grid at the nucleus is.
    const fineness = clamp(4 * grid.innerStep * coreCharge(potential), 0.1, 0.3);
    const phasePerStep = grid.stencil === 'numerov' ? fineness : fineness / 2;
    const extension = {
      tailCharge,
      phasePerStep,
      radius: grid.box + THRESHOLD_RADIUS / Math.max(1, tailCharge),
    };
    this.hamiltonian = new RadialHamiltonian(createRadialGrid(grid), potential);
    this.extended = new RadialHamiltonian(createRadialGrid(grid, extension), potential);
    for (const [label, energy] of Object.entries(known?.numbers ?? {})) {
      const shell = parseShell(label);
      if (shell && known) this.states.set(label, { ...shell, energy, vector: known.arrays[label] });
    }
  }

  static record(states: readonly BoundState[]): NumericRecord {
    return {
      numbers: Object.fromEntries(states.map((state) => [shellLabel(state), state.energy])),
      arrays: Object.fromEntries(states.map((state) => [shellLabel(state), state.vector])),
    };
  }

  /** The same atom, with all steps shorter by this factor. */
  refined(factor: number): GridAtom {
    const { grid, hamiltonian } = this;
    const steps = { innerStep: grid.innerStep / factor, outerStep: grid.outerStep / factor };
    return new GridAtom(hamiltonian.potential, { ...grid, ...steps });
  }

  /** `undefined` if the potential does not bind the shell. */
  state(shell: Shell): BoundState | undefined {
    const label = shellLabel(shell);
    if (!this.states.has(label)) this.states.set(label, boundStateOf(this.extended, shell));
    return this.states.get(label);
  }

  /** A state that the potential is known to bind. */
  boundState(shell: Shell): BoundState {
    const state = this.state(shell);
    if (state) return state;
    throw new CalculationError(
      `the grid does not bind ${shellLabel(shell)}. Refine numerics.grid, or leave it out.`,
    );
  }

  /** The bound states among those with n ≤ `highest` that `accept` takes, in order of n and l. */
  statesUpTo(highest: number, accept: (shell: Shell) => boolean = () => true): BoundState[] {
    return shellsUpTo(highest)
      .filter(accept)
      .flatMap((shell) => this.state(shell) ?? []);
  }
}

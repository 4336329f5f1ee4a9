/**
 * The amplitudes are coefficients over that of the Hartree-Fock determinant, so they blow up when
 * the light empties it: Paper IV of Skeidsvoll's thesis, NTNU 2023:227.
 */
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import type { GroundState } from '../../electronic/cc/ground-state.js';
import { type ClusterModel, isExact } from '../../electronic/cc/model.js';
import { StepFailure } from '../../propagation/ode.js';
import { LARGEST_POPULATION } from '../../propagation/time-loop.js';
import type { ClusterObservables } from './equations.js';

/** Below this weight the excitations that are left out begin to count. */
const LOW_WEIGHT = 0.2;
/** The imaginary part of the energy is a lower bound of its error, and may be this share of the excitation. */
const MOST_IMAGINARY = 0.02;

export class ReferenceWatch {
  leastWeight = 1;
  /** When the weight first fell below `LOW_WEIGHT`, if it has. */
  private lowSince?: number;
  /** The furthest that the energy has been from the ground state's. */
  private excitation = 0;

  /** @param soundUntil the time of the last sample that was sound. */
  constructor(private soundUntil: number) {}

  note(time: number, found: ClusterObservables, ground: GroundState): void {
    const { groundPopulation, referenceWeight, energy, imaginaryEnergy } = found;
    const isSound = (value: number): boolean => Math.abs(value) < LARGEST_POPULATION;
    if (!isSound(groundPopulation) || !isSound(referenceWeight)) throw this.failure();
    this.excitation = Math.max(this.excitation, Math.abs(energy - ground.energy));
    const imaginary = Math.abs(imaginaryEnergy) / this.excitation;
    if (this.lowSince !== undefined && imaginary > MOST_IMAGINARY && !isExact(ground.model))
      throw this.failure(
        `the energy had an imaginary part of ${brief(100 * imaginary, 2)}% of the excitation`,
      );
    this.soundUntil = time;
    this.leastWeight = Math.min(this.leastWeight, referenceWeight);
    if (referenceWeight < LOW_WEIGHT) this.lowSince ??= time;
  }

  /** Explains an integrator's failure in `action`. */
  guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw error instanceof StepFailure ? this.failure() : error;
    }
  }

  warnings(model: ClusterModel): string[] {
    if (this.lowSince === undefined || isExact(model)) return [];
    return [
      `The weight of the Hartree-Fock determinant fell below ${LOW_WEIGHT} at t = ${brief(this.lowSince, 6)} a.u. The energy has stayed real, but the excitations beyond the cluster's begin to count there: compare with the method tdeomcc.`,
    ];
  }

  save(): NumericRecord {
    const { leastWeight, soundUntil, lowSince, excitation } = this;
    return {
      numbers: { leastWeight, soundUntil, excitation, ...(lowSince !== undefined && { lowSince }) },
      arrays: {},
    };
  }

  restore({ numbers }: NumericRecord): void {
    this.leastWeight = numbers.leastWeight;
    this.soundUntil = numbers.soundUntil;
    this.lowSince = numbers.lowSince;
    this.excitation = numbers.excitation ?? 0;
  }

  private failure(what = 'the amplitudes blew up'): CalculationError {
    const kept = `The series up to there are kept; for their spectra, run again with an earlier time.end.`;
    const when = `${what} after t = ${brief(this.soundUntil, 6)} a.u.`;
    return new CalculationError(
      this.lowSince === undefined
        ? `${when}, though the Hartree-Fock determinant still had a weight of ${brief(this.leastWeight, 2)}. ${kept} Lower numerics.step, numerics.tolerance or the intensity, or take the method tdeomcc, whose equations are linear.`
        : `${when}: the light has emptied the Hartree-Fock reference determinant, and time-dependent coupled cluster cannot go on without it. ${kept} Lower the intensity, or take the method tdeomcc, which needs no such weight.`,
    );
  }
}

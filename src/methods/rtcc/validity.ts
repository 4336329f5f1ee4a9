/**
 * The amplitudes are coefficients over that of the Hartree-Fock determinant, so they blow up when
 * the light empties it: Paper IV of Skeidsvoll's thesis, NTNU 2023:227.
 */
import type { ClusterObservables } from '../../cc/dynamics.js';
import { type ClusterModel, isExact } from '../../cc/model.js';
import { CalculationError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import type { NumericRecord } from '../../core/record.js';
import { StepFailure } from '../../propagation/ode.js';
import { LARGEST_POPULATION } from '../../propagation/time-loop.js';

/** Below this weight the excitations that are left out begin to count. */
const LOW_WEIGHT = 0.2;

export class ReferenceWatch {
  leastWeight = 1;
  /** When the weight first fell below `LOW_WEIGHT`, if it has. */
  private lowSince?: number;

  /** @param soundUntil the time of the last sample that was sound. */
  constructor(private soundUntil: number) {}

  note(time: number, { groundPopulation, referenceWeight }: ClusterObservables): void {
    const isSound = (value: number): boolean => Math.abs(value) < LARGEST_POPULATION;
    if (!isSound(groundPopulation) || !isSound(referenceWeight)) throw this.failure();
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
      `The weight of the Hartree-Fock determinant fell below ${LOW_WEIGHT} at t = ${brief(this.lowSince, 6)} a.u. From there on coupled cluster may be far off: compare with the method tdeomcc.`,
    ];
  }

  save(): NumericRecord {
    const { leastWeight, soundUntil, lowSince } = this;
    return {
      numbers: { leastWeight, soundUntil, ...(lowSince !== undefined && { lowSince }) },
      arrays: {},
    };
  }

  restore({ numbers }: NumericRecord): void {
    [this.leastWeight, this.soundUntil, this.lowSince] = [
      numbers.leastWeight,
      numbers.soundUntil,
      numbers.lowSince,
    ];
  }

  private failure(): CalculationError {
    const kept = `The series up to there are kept; for their spectra, run again with an earlier time.end.`;
    const when = `the amplitudes blew up after t = ${brief(this.soundUntil, 6)} a.u.`;
    return new CalculationError(
      this.lowSince === undefined
        ? `${when}, though the Hartree-Fock determinant still had a weight of ${brief(this.leastWeight, 2)}. ${kept} Lower numerics.step, numerics.tolerance or the intensity, or take the method tdeomcc, whose equations are linear.`
        : `${when}: the light has emptied the Hartree-Fock reference determinant, and time-dependent coupled cluster cannot go on without it. ${kept} Lower the intensity, or take the method tdeomcc, which needs no such weight.`,
    );
  }
}

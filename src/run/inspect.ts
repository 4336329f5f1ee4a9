import type { Job } from '../input/job.js';
import { rowCount } from '../propagation/schedule.js';
import { cutoffEnergy, keldyshParameter } from '../pulse/strong-field.js';

/** What follows from one pulse alone, in atomic units. A kick has only its times. */
export interface PulseFacts {
  readonly start: number;
  readonly end: number;
  readonly carrier?: {
    readonly photonEnergy: number;
    /** E0, along the major axis and after any chirp. */
    readonly peakField: number;
    readonly ponderomotiveEnergy: number;
    readonly keldyshParameter: number;
    /** Ip + 3.17 Up */
    readonly cutoffEnergy: number;
    readonly quiverRadius: number;
  };
}

/** What can be said of a calculation without running it. */
export interface Inspection {
  readonly ionizationPotential: number;
  readonly pulses: readonly PulseFacts[];
  /** The run file with every default filled in. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Good to a factor of about two. */
  readonly estimate: {
    readonly basis: string;
    readonly steps: number;
    readonly rows: number;
    readonly seconds: number;
    readonly memoryBytes: number;
  };
  readonly warnings: readonly string[];
}

/** What Node and the program take before any calculation. */
const OVERHEAD = { seconds: 0.4, bytes: 90e6 };

export function inspectJob({ plan, laser, time, steps, filled, warnings }: Job): Inspection {
  const { ionizationPotential, estimate } = plan;
  const pulses = laser.pulses.map(({ start, end, scales }): PulseFacts => {
    if (scales.frequency === 0) return { start, end };
    const carrier = {
      photonEnergy: scales.frequency,
      peakField: scales.peakField,
      ponderomotiveEnergy: scales.ponderomotive,
      keldyshParameter: keldyshParameter(ionizationPotential, scales.ponderomotive),
      cutoffEnergy: cutoffEnergy(ionizationPotential, scales.ponderomotive),
      quiverRadius: scales.peakPotential / scales.frequency,
    };
    return { start, end, carrier };
  });
  return {
    ionizationPotential,
    pulses,
    settings: filled,
    estimate: {
      basis: estimate.basis,
      steps,
      rows: rowCount(time),
      seconds: OVERHEAD.seconds + steps * estimate.secondsPerStep,
      memoryBytes: OVERHEAD.bytes + estimate.bytes,
    },
    warnings,
  };
}

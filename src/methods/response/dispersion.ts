/** α at each frequency that is asked for, and what is to be said of the poles nearby. */
import type { Table } from '../../contracts/plan.js';
import { InputError } from '../../core/errors.js';
import { inElectronvolts } from '../../core/numbers.js';
import { meanPolarizability, type CartesianTensor } from './tensors.js';

/** Where α(ω) is wanted, besides ω = 0. */
export interface Frequencies {
  /** One for each pulse. */
  readonly carriers: readonly number[];
  readonly dispersion: readonly number[];
}

/** The results that atoms and molecules share. */
export interface Polarizabilities {
  /** At ω = 0. */
  readonly polarizability: CartesianTensor;
  readonly meanPolarizability: number;
  /** The first pulse's. */
  readonly photonEnergy?: number;
  readonly dynamicPolarizability?: CartesianTensor;
  readonly meanDynamicPolarizability?: number;
}

interface DispersionPoint {
  readonly frequency: number;
  readonly tensor: CartesianTensor;
  /** From this frequency to the nearest pole. */
  readonly detuning: number;
  /** Im α of the mean, where there is a continuum. The tensor is the real part. */
  readonly imaginary?: number;
}

interface Dispersion {
  readonly results: Polarizabilities;
  readonly table: Table;
  readonly warnings: string[];
}

/** In hartree. So near a pole, the error of its position would show in the second digit of α. */
export const ON_POLE = 1e-5;
export const NEAR_POLE = 5e-3;
const MOST_NAMED = 5;

export function nearestDetuning(solutions: readonly { readonly detuning: number }[]): number {
  return solutions.map(({ detuning }) => detuning).sort((a, b) => Math.abs(a) - Math.abs(b))[0];
}

function isOnPole({ frequency, detuning }: DispersionPoint): boolean {
  return frequency > 0 && Math.abs(detuning) < ON_POLE;
}

function assertOffPole(point: DispersionPoint, pulse: number): void {
  if (!isOnPole(point)) return;
  throw new InputError(
    `the photon energy lies on a pole of the polarizability, the excited state at ${inElectronvolts(point.frequency + point.detuning, 7)}, where the response has no limit`,
    'Move the frequency off it. For light on resonance, follow the target in time: a molecule with method: rtcc, an atom with tdcis.',
    { key: ['pulses', pulse] },
  );
}

function resonanceWarning({ detuning }: DispersionPoint, pulse: number): string[] {
  if (Math.abs(detuning) >= NEAR_POLE) return [];
  return [
    `pulses.${pulse}: the photon energy is about ${inElectronvolts(Math.abs(detuning), 2)} from an excited state. ` +
      'The polarizability has no damping, and here depends strongly on how well that state is described.',
  ];
}

function poleWarnings(points: readonly DispersionPoint[]): string[] {
  const poles = points.filter(isOnPole).map(({ frequency }) => inElectronvolts(frequency, 7));
  if (poles.length === 0) return [];
  const rest = poles.length > MOST_NAMED ? ` and ${poles.length - MOST_NAMED} more` : '';
  return [
    `The table leaves out ${poles.slice(0, MOST_NAMED).join(', ')}${rest}, where the polarizability has a pole.`,
  ];
}

function tableOf(points: readonly DispersionPoint[]): Table {
  const components = Object.keys(points[0].tensor).map((name): [string, number[]] => [
    name,
    points.map(({ tensor }) => tensor[name]),
  ]);
  const energy = points.map(({ frequency }) => frequency);
  const mean = points.map(({ tensor }) => meanPolarizability(tensor));
  const imaginary = points.flatMap((point) => point.imaginary ?? []);
  return {
    name: 'polarizability',
    columns: {
      energy,
      ...Object.fromEntries(components),
      mean,
      ...(imaginary.length > 0 && { imaginary }),
    },
  };
}

/** Ascending, each once, from 0. */
export function allFrequencies({ carriers, dispersion }: Frequencies): number[] {
  return [...new Set([0, ...carriers, ...dispersion])].sort((a, b) => a - b);
}

/** Solves at each of `allFrequencies`, and yields after each. */
export function* sweep(
  frequencies: Frequencies,
  solve: (frequency: number) => DispersionPoint,
): Generator<void, Dispersion> {
  const points: DispersionPoint[] = [];
  for (const frequency of allFrequencies(frequencies)) {
    const point = solve(frequency);
    if (frequencies.carriers.includes(frequency))
      assertOffPole(point, frequencies.carriers.indexOf(frequency));
    points.push(point);
    yield;
  }
  const lasers = frequencies.carriers.flatMap((carrier) =>
    points.filter(({ frequency }) => frequency === carrier),
  );
  const results = {
    polarizability: points[0].tensor,
    meanPolarizability: meanPolarizability(points[0].tensor),
    ...(lasers.length > 0 && {
      photonEnergy: lasers[0].frequency,
      dynamicPolarizability: lasers[0].tensor,
      meanDynamicPolarizability: meanPolarizability(lasers[0].tensor),
    }),
  };
  return {
    results,
    table: tableOf(points.filter((point) => !isOnPole(point))),
    warnings: [...lasers.flatMap(resonanceWarning), ...poleWarnings(points)],
  };
}

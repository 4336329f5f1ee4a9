/** How far two results differ. Spectra are judged as they are plotted, on a logarithmic axis. */
import type { Accuracy } from '../../contracts/plan.js';
import { largest, largestSize, range, sum } from '../../core/arrays.js';

interface Tolerances {
  /** The relative error of a band of harmonics, and of absorption beside its peak. */
  readonly light: number;
  /** The relative error of a band of photoelectrons. The error of its β may be twice this. */
  readonly electrons: number;
  /** The share of the strongest band down to which both hold. Nothing false rises above it. */
  readonly depth: number;
}

/** What each `accuracy` promises of spectra. */
export const PROMISED: Record<Accuracy, Tolerances> = {
  draft: { light: 0.2, electrons: 0.25, depth: 1e-4 },
  normal: { light: 0.02, electrons: 0.05, depth: 1e-8 },
  tight: { light: 1e-3, electrons: 5e-3, depth: 1e-8 },
};

/** Bands that are weaker than this share of the strongest are not judged by their own size. */
export const SPECTRUM_DEPTH = 1e-8;
/** Beyond the classical cutoff, where photoelectrons fall steeply, a band must be this many times stronger. */
const TAIL_FACTOR = 100;
/** Each band is followed by another this fraction of its width later, so that no edge is special. */
const BAND_OVERLAP = 4;
/** A line within this many hartree of a true one is that one, and no ghost. */
const LINE_SHIFT = 0.01;

/** The largest difference of two series on one axis, over the largest value of the first or `floor`. */
export function changeOverPeak(
  base: readonly number[],
  other: readonly number[],
  floor = 0,
): number {
  const change = largestSize(base.map((value, i) => value - other[i]));
  return change === 0 ? 0 : change / Math.max(floor, largestSize(base));
}

/** The integrals of a spectrum on an even axis over bands of this `width`, by the trapezoidal rule. */
export function bandYields(spectrum: readonly number[], step: number, width: number): number[] {
  const count = Math.max(1, Math.floor(((spectrum.length - 1) * step) / width + 1e-9));
  const yields = new Array<number>(count).fill(0);
  for (let i = 1; i < spectrum.length; i++) {
    const band = Math.floor(((i - 0.5) * step) / width);
    if (band < yields.length) yields[band] += (step * (spectrum[i - 1] + spectrum[i])) / 2;
  }
  return yields;
}

/** The yields of bands that overlap: the i-th begins at i × `width` / `BAND_OVERLAP`. */
function overlappingYields(spectrum: readonly number[], step: number, width: number): number[] {
  const parts = bandYields(spectrum, step, width / BAND_OVERLAP);
  const count = Math.max(1, parts.length - BAND_OVERLAP + 1);
  return range(0, count).map((i) => sum(parts.slice(i, i + BAND_OVERLAP)));
}

/** The most by which `rough` rises above twice the highest of `fine` within `reach` points. */
function falseSignal(rough: readonly number[], fine: readonly number[], reach: number): number {
  const excess = (value: number, i: number): number =>
    value <= 2 * fine[i]
      ? 0
      : value - 2 * largest(fine.slice(Math.max(0, i - reach), i + reach + 1));
  return Math.max(0, largest(rough.map(excess)));
}

interface Bands {
  /** The spacing of the axis, which starts at 0. */
  readonly step: number;
  readonly photon: number;
  /** The classical cutoff. Default: none. */
  readonly cutoff?: number;
  /** The share of the strongest band down to which bands are judged. */
  readonly depth?: number;
}

export interface HarmonicErrors {
  /** The largest relative error of a band of two photons about an odd harmonic, up to the cutoff. */
  readonly yields: number;
  /** The largest false yield of a band beyond the cutoff, over the yield of the strongest band. */
  readonly shelf: number;
}

/** The errors of a `rough` harmonic spectrum against a `fine` one. */
export function harmonicErrors(
  rough: readonly number[],
  fine: readonly number[],
  { step, photon, cutoff = Infinity, depth = SPECTRUM_DEPTH }: Bands,
): HarmonicErrors {
  const [ours, theirs] = [rough, fine].map((spectrum) => bandYields(spectrum, step, 2 * photon));
  const plateau = Math.floor(cutoff / (2 * photon)) + 1;
  const onPlateau = theirs.slice(0, plateau);
  const least = depth * largest(onPlateau);
  return {
    yields: largestSize(onPlateau.map((value, i) => (value > least ? ours[i] / value - 1 : 0))),
    shelf: falseSignal(ours.slice(plateau), theirs.slice(plateau), 0) / (largest(theirs) || 1),
  };
}

export interface ElectronSpectrum {
  /** dP/dE */
  readonly density: readonly number[];
  /** β₁, β₂, … */
  readonly betas: readonly (readonly number[])[];
}

export interface ElectronErrors {
  /** The largest relative error of dP/dE in a band of two photons. */
  readonly density: number;
  /** The largest error of any β, averaged over such a band with the weight dP/dE. */
  readonly beta: number;
  /** The height of the tallest false line, over that of the spectrum. */
  readonly ghosts: number;
}

/** The errors of a `rough` photoelectron spectrum against a `fine` one. */
export function electronErrors(
  rough: ElectronSpectrum,
  fine: ElectronSpectrum,
  { step, photon, cutoff = Infinity, depth = SPECTRUM_DEPTH }: Bands,
): ElectronErrors {
  const width = 2 * photon;
  const [ours, theirs] = [rough, fine].map(({ density, betas }) => {
    const yields = overlappingYields(density, step, width);
    const meanOf = (beta: readonly number[]): number[] => {
      const weighted = beta.map((value, i) => value * density[i]);
      return overlappingYields(weighted, step, width).map((moment, band) => moment / yields[band]);
    };
    return { yields, betas: betas.map(meanOf) };
  });
  const peak = largest(theirs.yields);
  const judged = range(0, theirs.yields.length).filter((band) => {
    const isTail = (band * width) / BAND_OVERLAP > cutoff;
    return theirs.yields[band] > (isTail ? TAIL_FACTOR : 1) * depth * peak;
  });
  const betaErrors = theirs.betas.flatMap((beta, order) =>
    judged.map((band) => ours.betas[order][band] - beta[band]),
  );
  const reach = Math.ceil(Math.min(photon / BAND_OVERLAP, LINE_SHIFT) / step);
  return {
    density: largestSize(judged.map((band) => ours.yields[band] / theirs.yields[band] - 1)),
    beta: largestSize(betaErrors),
    ghosts: falseSignal(rough.density, fine.density, reach) / (largest(fine.density) || 1),
  };
}

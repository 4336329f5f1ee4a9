/** The spectra that a scan maps, and how each is drawn. */
import { HARTREE_IN_EV } from '../../core/constants.js';
import type { Timeline } from '../../run/job.js';
import type { Axis, Marker, Quantity, Range } from '../../io/plot/browser/figure.js';
import { RESPONSE, RESPONSE_CHANGE } from '../../observables/absorption/plots.js';
import {
  DETECTED_DENSITY,
  ELECTRON_DENSITY,
  energyAxis,
  HARMONIC_INTENSITY,
  photonAxis,
} from '../../io/plot/axes.js';
import { cutoffOf, electronLimits, thresholdOf } from '../marks.js';
import { litRanges } from '../../run/spectra/absorption.js';

export interface Kind {
  readonly table: string;
  readonly column: string;
  readonly title: string;
  readonly quantity: Quantity;
  /** From the file's unit to that of `quantity`. */
  readonly factor: number;
  /** The depth of the map's colours, if not the usual. */
  readonly decades?: number;
  /** For a quantity of either sign, drawn on even scales: the stretches of energy to show. */
  readonly signedRanges?: (job: Timeline) => Range[];
  axis(range: Range, fundamental?: number): Axis;
  marks(job: Timeline): Marker[];
}

export const KINDS: readonly Kind[] = [
  {
    ...{ table: 'hhg', column: 'intensity', title: 'Harmonic spectra' },
    ...{ quantity: HARMONIC_INTENSITY, factor: 1, axis: photonAxis },
    marks: (job) => [cutoffOf(job) ?? [], thresholdOf(job)].flat(),
  },
  {
    ...{ table: 'photoelectrons', column: 'density', title: 'Photoelectron spectra' },
    ...{ quantity: ELECTRON_DENSITY, factor: 1 / HARTREE_IN_EV, marks: electronLimits },
    axis: (range) => energyAxis('Electron energy', range),
  },
  {
    ...{ table: 'detector', column: 'density', title: 'Spectra at the detector' },
    ...{ quantity: DETECTED_DENSITY, factor: 1 / HARTREE_IN_EV, marks: () => [], decades: 3 },
    axis: (range) => energyAxis('Electron energy', range),
  },
  {
    ...{ table: 'absorption', column: 'response', title: 'Absorption', quantity: RESPONSE },
    ...{ factor: 1, marks: () => [], axis: (range) => photonAxis(range) },
    signedRanges: (job) => litRanges(job),
  },
  {
    ...{ table: 'transient_absorption', column: 'response_change', title: 'Transient absorption' },
    ...{
      quantity: RESPONSE_CHANGE,
      factor: 1,
      marks: () => [],
      axis: (range) => photonAxis(range),
    },
    signedRanges: (job) => litRanges(job, job.probe),
  },
];

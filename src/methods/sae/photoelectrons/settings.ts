import type { PhotoelectronAxes } from '../../../observables/photoelectrons/axes.js';

export interface PhotoelectronSettings extends PhotoelectronAxes {
  /** `projection` keeps the electrons in a growing box; `flux` counts them as they leave a small one. */
  readonly method: 'projection' | 'flux';
}

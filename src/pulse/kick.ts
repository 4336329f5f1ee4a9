import { scaled } from '../core/vector.js';
import type { Pulse } from './pulse.js';
import type { KickSettings } from './settings.js';

/** E(t) = area × δ(t − center) */
export function kickPulse({ area, center, polarization }: KickSettings): Pulse {
  return {
    start: center,
    end: center,
    edges: [center],
    waveforms: [
      {
        direction: polarization,
        field: () => 0,
        slope: () => 0,
        potential: (time) => (time < center ? 0 : -area),
      },
    ],
    impulses: [{ time: center, area: scaled(polarization, area) }],
    scales: {
      frequency: 0,
      bandwidth: 0,
      peakField: 0,
      peakPotential: Math.abs(area),
      ponderomotive: 0,
      strongSpan: [center, center],
      brightSpan: [center, center],
      jump: 0,
    },
  };
}

import type { ChannelRule } from '../../atom/channels.js';
import { type Projection, rotateHarmonic } from '../../atom/spherical-harmonics.js';
import { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import type { InitialState } from './settings.js';

/** The problem turned so that it needs the fewest channels. */
export interface Geometry {
  readonly frame: Frame;
  readonly rule: ChannelRule;
  /** The initial state's harmonic, about the frame's z axis. */
  readonly projections: readonly Projection[];
}

export function chooseGeometry(
  { l, m }: InitialState,
  laser: Laser,
  useSymmetry: boolean,
): Geometry {
  const frame = useSymmetry ? Frame.suiting(laser.directions) : Frame.laboratory;
  const projections = rotateHarmonic(l, m, frame.axes);
  const rules: Record<Frame['symmetry'], ChannelRule> = {
    axial: { symmetry: 'axial', m: projections.map((term) => term.m) },
    planar: {
      symmetry: 'planar',
      parities: [...new Set(projections.map((term) => (l + term.m) & 1))],
    },
    none: { symmetry: 'none' },
  };
  return { frame, projections, rule: rules[frame.symmetry] };
}

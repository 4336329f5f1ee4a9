import type { ChannelRule } from '../../electronic/radial/channels.js';
import { type Projection, rotateHarmonic } from '../../electronic/radial/spherical-harmonics.js';
import { type Vector3, X_AXIS, Y_AXIS, Z_AXIS } from '../../core/vector.js';
import { Frame } from '../../pulse/frame.js';
import type { Laser } from '../../pulse/laser.js';
import type { InitialTerm, OneElectronAtom } from '../../targets/atom/levels.js';

/** One wave function to propagate, with m about the frame's z axis. */
export interface PureState {
  /** Its share in the results. */
  readonly weight: number;
  readonly parts: readonly (Projection & { readonly term: InitialTerm })[];
  readonly rule: ChannelRule;
}

/** The problem turned so that it needs the fewest channels. */
export interface Geometry {
  readonly frame: Frame;
  readonly states: readonly PureState[];
}

function ruleFor(symmetry: Frame['symmetry'], parts: PureState['parts']): ChannelRule {
  const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  if (symmetry === 'axial') return { symmetry, m: distinct(parts.map(({ m }) => m)) };
  if (symmetry === 'planar')
    return { symmetry, parities: distinct(parts.map(({ term, m }) => (term.l + m) & 1)) };
  return { symmetry };
}

/** A magnetic field leaves only the symmetries about z. */
function frameAboutZ(directions: readonly Vector3[]): Frame {
  const along = Frame.suiting([Z_AXIS, ...directions]);
  return along.symmetry === 'axial' ? along : Frame.suiting([X_AXIS, Y_AXIS, ...directions]);
}

export function chooseGeometry(
  { terms, averaged, magneticField }: OneElectronAtom,
  laser: Laser,
  useSymmetry: boolean,
): Geometry {
  const frame = magneticField ? frameAboutZ(laser.directions) : Frame.suiting(laser.directions);
  const symmetry = useSymmetry ? frame.symmetry : 'none';
  if (!averaged) {
    const parts = terms.flatMap((term) =>
      rotateHarmonic(term.l, term.m, frame.axes).map((part) => ({ ...part, term })),
    );
    return { frame, states: [{ weight: 1, parts, rule: ruleFor(symmetry, parts) }] };
  }
  // A whole shell is the same about any axis, and in linear light m and −m do the same.
  const [term] = terms;
  const lowest = symmetry === 'axial' ? 0 : -term.l;
  const states = Array.from({ length: term.l - lowest + 1 }, (_, i) => {
    const parts = [{ term, m: lowest + i, re: 1, im: 0 }];
    const copies = symmetry === 'axial' && i > 0 ? 2 : 1;
    return { weight: copies / (2 * term.l + 1), parts, rule: ruleFor(symmetry, parts) };
  });
  return { frame, states };
}

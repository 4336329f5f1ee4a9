import { InputError } from '../../core/errors.js';
import { brief } from '../../core/numbers.js';
import { addScaled, magnitude } from '../../core/vector.js';
import type { Laser } from '../../pulse/laser.js';
import { integer, quantity } from '../../io/run-file/fields.js';
import { direction } from '../../io/pulse/schema.js';
import type { Context } from '../../contracts/method.js';

export const photoelectronKeys = {
  maxEnergy: quantity('energy').describe(
    'The end of the energy axis, which starts at 0. The numerics follow it. Default: a little past 10 Up + Ip/2, or past the last photoline.',
  ),
  step: quantity('energy').describe(
    'The spacing of that axis. Default: up to seven points to the narrowest fringe.',
  ),
  detector: direction.describe(
    'A direction along which to write the spectrum too, as detector.csv. Default: none.',
  ),
  mapPoints: integer(11, 1001).describe(
    'The points along each side of the momentum map. Default: 81.',
  ),
  betas: integer(1, 100).describe('How many anisotropy parameters to write. Default: 6.'),
};

/** Momenta are final only once the light is off. */
function assertPulsesEnd(laser: Laser, end = laser.end): void {
  const drift = magnitude(
    addScaled(laser.potential(laser.end + 1), laser.potential(end + 1e-6), -1),
  );
  if (drift < 1e-3 && laser.pulses.every(({ scales }) => scales.strongSpan[1] <= end + 1e-6))
    return;
  throw new InputError(
    'photoelectrons have their final energies only after the pulses',
    `Make it at least ${brief(laser.end, 6)} a.u., or leave it out.`,
    { key: ['time', 'end'] },
  );
}

/** Whether photoelectrons are observed. It refuses a file whose other keys contradict that. */
export function observesPhotoelectrons(
  file: { readonly photoelectrons?: object },
  { laser, observe, time }: Context,
): boolean {
  if (observe.includes('photoelectrons')) {
    assertPulsesEnd(laser, time.end);
    return true;
  }
  if (!file.photoelectrons) return false;
  throw new InputError(
    'these settings are given, but photoelectrons are not observed',
    'Add observe: [photoelectrons], or remove them.',
    { key: ['photoelectrons'] },
  );
}

import { direction } from '../../io/pulse/schema.js';
import { integer, quantity, section } from '../../io/run-file/fields.js';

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

export const photoelectronsKey = {
  photoelectrons: section(photoelectronKeys, '{ maxEnergy: 30 eV }')
    .partial()
    .optional()
    .describe('Settings for observe: [photoelectrons].'),
};

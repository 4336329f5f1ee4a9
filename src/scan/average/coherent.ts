/**
 * Emitted light added as fields, as it is far away on the axis of a thin target. Each shot has one
 * carrier-envelope phase, so the shots still add as intensities.
 */
import type { Observable } from '../../contracts/observable.js';
import { dot, type Vector3, X_AXIS, Y_AXIS, Z_AXIS } from '../../core/vector.js';
import { storedTimeline } from '../../run/folder/stored.js';
import { storedSeries } from '../../run/spectra/series.js';
import { type AveragedLight, firstPolarization } from '../input/average-light.js';
import type { Average } from '../input/average.js';
import { indicesOf } from '../input/scan.js';
import { emptyEstimates, type Estimates } from './spectra.js';
import { listRules, type RuleWeights } from './weights.js';

/** The laboratory's axes in the target's frame. About collinear light, only its own axis survives the mean. */
function axesOf(
  averages: readonly Average[],
  indices: readonly number[],
  light: AveragedLight,
): Vector3[] {
  const at = averages.findIndex(({ orientation }) => orientation);
  const orientation = at < 0 ? undefined : averages[at].orientation;
  const axes = orientation?.isCollinear ? [firstPolarization(light)] : [X_AXIS, Y_AXIS, Z_AXIS];
  return orientation ? axes.map(orientation.turn(light, indices[at])) : axes;
}

export function coherentSpectrum(
  fields: NonNullable<Observable['fields']>,
  averages: readonly Average[],
  light: AveragedLight,
  folders: readonly string[],
  weights: RuleWeights,
  length: number,
): Estimates {
  const rules = listRules(weights);
  const cep = averages.findIndex(({ name }) => name === 'cep');
  const members = folders.map((_, point) => ({ point, indices: indicesOf(averages, point) }));
  const result = emptyEstimates(length, weights);
  for (let shot = 0; shot < (cep < 0 ? 1 : averages[cep].values.length); shot++) {
    const together = members.filter(({ indices }) => cep < 0 || indices[cep] === shot);
    const sums = rules.map(() => [0, 1, 2].map(() => new Float64Array(2 * length)));
    for (const { point, indices } of together) {
      const timeline = storedTimeline(folders[point]);
      const [x, y, z] = fields(storedSeries(folders[point], timeline), timeline);
      axesOf(averages, indices, light).forEach((axis, i) => {
        for (let k = 0; k < Math.min(length, x.re.length); k++) {
          const re = dot(axis, [x.re[k], y.re[k], z.re[k]]);
          const im = dot(axis, [x.im[k], y.im[k], z.im[k]]);
          rules.forEach((rule, r) => {
            sums[r][i][2 * k] += rule[point] * re;
            sums[r][i][2 * k + 1] += rule[point] * im;
          });
        }
      });
    }
    listRules(result).forEach((intensities, r) => {
      // The shot's weight is in the field once, and so would be in its square twice.
      const share = together.reduce((sum, { point }) => sum + rules[r][point], 0);
      for (const sum of share > 0 ? sums[r] : [])
        sum.forEach((part, n) => (intensities[n >> 1] += (part * part) / share));
    });
  }
  return result;
}

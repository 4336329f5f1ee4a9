import type { ExecutionContext } from 'ava';
import { packagePath } from '../../../src/core/package.js';
import { near, readJson, simulate } from '../../helpers.js';

process.env.ATTOPROP_CACHE_GB = '0';

export const RESPONSE = readJson(packagePath('test', 'reference', 'response.json'));

/** Coordinates are in bohr. */
export function respond({ atoms, basis, ...target }, keys = {}, options = {}) {
  const file = {
    method: 'response',
    accuracy: 'tight',
    target: { atoms, basis, unit: 'bohr', ...target },
  };
  return simulate({ ...file, ...keys }, options);
}

/** Components that `expected` lacks must vanish. */
export function nearTensor(
  t: ExecutionContext,
  actual: object,
  expected: object,
  tolerance: number,
  label = '',
) {
  t.true(Object.keys(expected).every((name) => name in actual));
  for (const [name, value] of Object.entries(actual))
    near(t, value, expected[name] ?? 0, tolerance, `${label} ${name}`);
}

/** The α, β and γ of a molecule of Lazzeretti's tables, each with the published one and its tolerance. */
export async function lazzeretti(molecule: string) {
  const { atoms, ...published } = RESPONSE.lazzeretti[molecule];
  const target = { atoms, basis: 'Sadlej', cartesian: true };
  const { results, warnings } = await respond(target, { accuracy: 'normal' });
  const tensors = Object.keys(published).map((name, order) => ({
    actual: results[name],
    expected: published[name],
    within: [0.002, 0.005, 0.5][order],
  }));
  return { tensors, warnings };
}

import type { ExecutionContext } from 'ava';
import { packagePath } from '../../src/core/package.js';
import { near, readJson, simulate } from '../helpers.js';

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

/** Within 0.002, 0.005 and 0.5, for α, β and γ. */
export async function assertAsLazzeretti(t: ExecutionContext, { atoms, ...tensors }) {
  const { results, warnings } = await respond(
    { atoms, basis: 'Sadlej', cartesian: true },
    { accuracy: 'normal' },
  );
  t.deepEqual(warnings, []);
  Object.keys(tensors).forEach((name, order) =>
    nearTensor(t, results[name], tensors[name], [0.002, 0.005, 0.5][order]),
  );
}

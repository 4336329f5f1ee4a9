import { packagePath } from '../../../src/core/package.js';
import { Source } from '../../../src/io/run-file/source.js';
import { findStates } from '../../../src/run/states.js';
import { readJson, scratch, simulate } from '../../helpers.js';

export const CASES = readJson(packagePath('test', 'reference', 'excited-states.json')).cases;

export const tdeomcc = (target, keys, options) =>
  simulate({ method: 'tdeomcc', target, observe: [], ...keys }, options);

export const gaussian = (photonEnergy, amplitude, sigma, center = 0) => ({
  ...{ photonEnergy, amplitude, sigma, center },
  ...{ envelope: 'gaussian', defines: 'field' },
});

export function statesOf(target, states, keys = {}) {
  const out = scratch();
  const source = Source.fromValue({ method: 'tdeomcc', target, states, ...keys });
  const { results, warnings } = findStates(source, { out });
  return { ...results, warnings, out };
}

export const energiesOf = (states) => states.map(({ energy }) => energy);

/** For the lowest states that the reference lists: our and its energies, and likewise the strengths. */
export function referenceStates(name, kind, numerics = {}) {
  const { target, [kind]: expected } = CASES[name];
  const states = kind === 'core' ? { core: expected.length } : { valence: expected.length };
  const level = kind === 'cis' ? 'ccs' : 'ccsd';
  const results = statesOf(target, states, { numerics: { level, ...numerics } });
  const found = kind === 'core' ? results.coreExcitations : results.excitations;
  return ['energy', 'strength'].map((key, k) => ({
    ours: found.slice(0, expected.length).map((state) => state[key]),
    theirs: expected.map((pair) => pair[k]),
  }));
}

/** Two absorption spectra between two energies. */
export function spectraBetween(actual, expected, low, high) {
  const [ours, theirs] = [actual, expected].map(({ omega, response }) =>
    response.filter((_, k) => omega[k] > low && omega[k] < high),
  );
  return { ours, theirs };
}

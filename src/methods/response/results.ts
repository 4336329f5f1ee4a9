import {
  energyResult,
  linesResult,
  momentResult,
  type ResultSpecs,
} from '../../contracts/results.js';
import { CLOSED_SHELL_RESULTS } from '../../targets/atom/results.js';
import { MOLECULE_RESULTS } from '../../targets/molecule/results.js';
import type { AtomResponseResults } from './atom/settings.js';
import type { Polarizabilities } from './dispersion.js';
import type { MoleculeResponseResults } from './molecule/solve.js';

const POLARIZABILITIES: ResultSpecs<Polarizabilities> = {
  polarizability: momentResult('Polarizability'),
  meanPolarizability: momentResult('Mean polarizability'),
  photonEnergy: energyResult('Photon energy'),
  dynamicPolarizability: momentResult('Dynamic polarizability'),
  meanDynamicPolarizability: momentResult('Mean dynamic polarizability'),
};

export const MOLECULE_RESPONSE_RESULTS: ResultSpecs<MoleculeResponseResults> = {
  ...MOLECULE_RESULTS,
  ...POLARIZABILITIES,
  firstHyperpolarizability: momentResult('First hyperpolarizability'),
  secondHyperpolarizability: momentResult('Second hyperpolarizability'),
  meanSecondHyperpolarizability: momentResult('Mean second hyperpolarizability'),
};

export const ATOM_RESPONSE_RESULTS: ResultSpecs<AtomResponseResults> = {
  ...CLOSED_SHELL_RESULTS,
  ...POLARIZABILITIES,
  ldaEnergy: energyResult('LDA energy'),
  crossSection: { label: 'Cross-section', unit: 'a.u.', mean: 'linear' },
  crossSectionMb: { label: 'Cross-section', unit: 'Mb', mean: 'linear' },
  shellCrossSections: { label: 'Cross-sections of the shells', unit: 'a.u.', mean: 'linear' },
  lastCrossSection: { label: 'Cross-section at the highest energy', unit: 'a.u.', mean: 'linear' },
  strengthSum: { label: 'Sum of the oscillator strengths', mean: 'linear' },
  resonances: linesResult('Resonances'),
};

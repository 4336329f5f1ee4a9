/** The results that an atom has without light. */
import { energyResult, linesResult, SHARED_RESULTS } from '../../contracts/results.js';

export const ONE_ELECTRON_RESULTS = {
  // The grid alone moves it a little from point to point.
  energy: { ...energyResult('Energy'), leastChange: { relative: 1e-3 } },
  levels: energyResult('Levels'),
  bindingEnergy: energyResult('Binding energy'),
  bindingEnergies: energyResult('Binding energies'),
};

export const CLOSED_SHELL_RESULTS = {
  hfEnergy: SHARED_RESULTS.hfEnergy,
  orbitalEnergies: SHARED_RESULTS.orbitalEnergies,
  levels: linesResult('Levels'),
  excitations: SHARED_RESULTS.excitations,
};

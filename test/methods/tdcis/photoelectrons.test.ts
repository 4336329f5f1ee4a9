import test from 'ava';
import { check } from '../../../src/index.js';
import { electronErrors } from '../../../src/observables/signal/compare.js';
import { near, simulate } from '../../helpers.js';

test('the edges of a pulse without effect leave the fast electrons alone', async (t) => {
  const strong = { photonEnergy: 0.15, amplitude: 0.06, cycles: 3 };
  const faint = { photonEnergy: 0.15, amplitude: 1e-12, cycles: 1, center: 14.3 };
  const file = { method: 'tdcis', target: { atom: 'He' }, observe: ['photoelectrons'] };
  const { numerics, time, photoelectrons } = check({ ...file, pulses: [strong] }).settings;
  const spectrumOf = async (pulses) => {
    const keys = { pulses, time, photoelectrons, numerics: { ...numerics, fade: 200 } };
    return {
      density: (await simulate({ ...file, ...keys })).csv('photoelectrons').density,
      betas: [],
    };
  };
  const [alone, beside] = [await spectrumOf([strong]), await spectrumOf([strong, faint])];
  const axis = { step: photoelectrons.step, photon: 0.15 };
  near(t, electronErrors(beside, alone, axis).density, 0, 5e-3);
});

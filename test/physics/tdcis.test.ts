/** The signs and phases of TDCIS, which populations and yields do not show. */
import test from 'ava';
import { largestDifference, near, nearRelative, simulate } from '../helpers.js';
import { integrate } from '../reference/hydrogen.js';
import { afterKick } from '../reference/sae-closed-forms.js';

const tdcis = (atom: string, keys: object) =>
  simulate({ method: 'tdcis', target: { atom }, accuracy: 'draft', ...keys });

const overPeak = (ours: number[], theirs: number[]): number =>
  largestDifference(ours, theirs) / Math.max(...theirs.map(Math.abs));

test.serial(
  "a kick gives a helium-like ion's electrons Bethe's angular distribution",
  async (t) => {
    // Each electron is hydrogen-like, to an error of order 1/Z. Momenta scale with the screened charge.
    const [charge, q] = [3 - 5 / 16, 0.3];
    const { csv } = await tdcis('Li+', {
      pulses: [{ envelope: 'kick', amplitude: -q * charge }],
      time: { end: 0.01 },
      observe: ['photoelectrons'],
      photoelectrons: { maxEnergy: 4, step: 0.1 },
    });
    const { energy, beta_1: beta } = csv('photoelectrons');
    const cosines = Array.from({ length: 201 }, (_, i) => i / 100 - 1);
    for (const wanted of [0.1, 0.25, 0.5]) {
      const row = energy.findIndex((value) => value > wanted * charge ** 2);
      const density = cosines.map((cosine) => afterKick(q, energy[row] / charge ** 2, cosine));
      const forward = density.map((value, i) => 3 * cosines[i] * value);
      near(t, beta[row], integrate(cosines, forward) / integrate(cosines, density), 0.1, 'β1');
    }
  },
);

test.serial(
  'electrons that are born where A is zero keep their number and their energy',
  async (t) => {
    const xuv = { photonEnergy: 2, amplitude: 0.01, cycles: 5 };
    // It is near the peak of its A while they cross the surface, and has A²/2 = 0.03 there.
    const infrared = { photonEnergy: 0.08, amplitude: 0.03, cycles: 1 };
    const keys = { observe: ['photoelectrons'], photoelectrons: { maxEnergy: 2.4, step: 0.02 } };
    const [alone, streaked] = [
      await tdcis('He', { ...keys, pulses: [xuv] }),
      await tdcis('He', { ...keys, pulses: [xuv, infrared] }),
    ].map(({ csv }) => {
      const { energy, density, beta_2: beta } = csv('photoelectrons');
      const moment = (weights: number[]): number =>
        integrate(
          energy,
          density.map((value, row) => value * weights[row]),
          0.2,
        );
      const count = integrate(energy, density, 0.2);
      return { count, energy: moment(energy) / count, beta: moment(beta) / count };
    });
    nearRelative(t, streaked.count, alone.count, 0.005);
    near(t, streaked.energy, alone.energy, 0.002);
    near(t, streaked.beta, alone.beta, 0.02);
  },
);

test.serial(
  "after the light, the ion's coherence turns at the holes' Bohr frequency",
  async (t) => {
    const { csv, results } = await tdcis('Ne', {
      target: { atom: 'Ne', active: ['2s', '2p0'] },
      pulses: [{ photonEnergy: 3.5, amplitude: 0.2, cycles: 2 }],
      time: { start: -2, end: 30, sample: 0.5 },
      observe: [],
    });
    const { re_2s0_2p0: re, im_2s0_2p0: im } = csv('holes');
    const phase = (row: number): number => Math.atan2(im.at(row), re.at(row));
    // The ion with the hole i has the energy −ε(i), so ρ(i, j) goes as exp(i (ε(i) − ε(j)) t).
    const expected = 0.5 * (results.orbitalEnergies['2s'] - results.orbitalEnergies['2p']);
    near(t, Math.sin(phase(-1) - phase(-2)), Math.sin(expected), 1e-3);
    near(t, results.coherences['2s0_2p0'].im, im.at(-1), 1e-12);
  },
);

test.serial('the one channel of helium emits the whole harmonic spectrum', async (t) => {
  const { csv } = await tdcis('He', {
    pulses: [{ photonEnergy: 0.5, amplitude: 0.05, cycles: 2 }],
  });
  near(t, overPeak(csv('hhg_channels').intensity_1s0, csv('hhg').intensity), 0, 1e-10);
});

// Its s and d waves interfere by their Coulomb and short-range phases together, so the sign of σ counts.
test.serial(
  "neon's 2p electrons have about the β of the model with one active electron",
  async (t) => {
    const keys = {
      pulses: [{ photonEnergy: 2, amplitude: 0.01, cycles: 5 }],
      observe: ['photoelectrons'],
      photoelectrons: { maxEnergy: 2.5, step: 0.05 },
      accuracy: 'draft',
    };
    const [ours, theirs] = [
      await tdcis('Ne', { ...keys, target: { atom: 'Ne', active: ['2p'] } }),
      await simulate({ ...keys, target: { atom: 'Ne', m: 'all' } }),
    ].map(({ csv }) => csv('photoelectrons').beta_2[24]);
    // The two models differ by 0.16.
    near(t, ours, theirs, 0.25);
  },
);

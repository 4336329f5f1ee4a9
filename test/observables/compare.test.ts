import test from 'ava';
import fc from 'fast-check';
import { electronErrors, harmonicErrors } from '../../src/observables/signal/compare.js';
import { TimeIntegrals } from '../../src/electronic/radial/flux/time-integrals.js';
import { EndCorrections, Trapezoid } from '../../src/electronic/radial/flux/quadrature.js';
import { near, SEEDED } from '../helpers.js';

const step = 0.002;
/** It falls by a decade in each 0.1 hartree. */
const falling = Array.from({ length: 601 }, (_, i) => 10 ** (-10 * i * step));
const changed = (from, to, change) =>
  falling.map((value, i) => (i * step >= from && i * step <= to ? change(value) : value));
const isotropic = (density) => ({ density, betas: [density.map(() => 0)] });
const bands = { step, photon: 0.048, cutoff: 0.75 };

test('a band of photoelectrons is judged by its own size, down to 1e-8 of the peak', (t) => {
  const errorOf = (from, to) =>
    electronErrors(isotropic(changed(from, to, (value) => 1.3 * value)), isotropic(falling), bands);
  near(t, errorOf(0.6, 0.8).density, 0.3, 1e-9);
  t.is(errorOf(0.9, 1.2).density, 0);
  t.is(errorOf(0.6, 0.8).ghosts, 0);
  const turned = { density: falling, betas: [falling.map((_, i) => (i * step > 0.6 ? 0.5 : 0))] };
  near(t, electronErrors(turned, isotropic(falling), bands).beta, 0.5, 1e-9);
});

test('a ghost line and a shelf are measured against the peak', (t) => {
  const haunted = isotropic(changed(1.1, 1.11, () => 1e-6));
  near(t, electronErrors(haunted, isotropic(falling), bands).ghosts, 1e-6, 1e-9);
  const { yields, shelf } = harmonicErrors(
    changed(0.9, 1.2, () => 1e-6),
    falling,
    bands,
  );
  t.is(yields, 0);
  near(t, shelf, (1e-6 * 0.096 * 10 * Math.LN10) / (1 - 10 ** -0.96), 2e-8);
});

test('the corrected trapezoidal rule is of fourth order where the step changes', (t) => {
  const interval = fc.double({ min: 0.04, max: 0.1, noNaN: true });
  fc.assert(
    fc.property(interval, interval, (first, second) => {
      const times = Array.from({ length: 81 }, (_, i) =>
        i <= 40 ? i * first : 40 * first + (i - 40) * second,
      );
      const end = times[80];
      const integrals = new TimeIntegrals(1, 3, 1, end);
      const rules = [new Trapezoid(integrals, () => 1, 2), new EndCorrections(integrals, () => 1)];
      // The signal starts smoothly, as that on a surface does.
      for (const time of times)
        for (const rule of rules) rule.add(time, Float64Array.of((time / end) ** 3, 0));
      for (const rule of rules) rule.finish();
      // The real part of ∫ t³ exp(2it) dt, by parts.
      const primitive = (x) =>
        (x ** 3 / 2 - (3 * x) / 4) * Math.sin(2 * x) + ((3 * x * x) / 4 - 3 / 8) * Math.cos(2 * x);
      const exact = (primitive(end) - primitive(0)) / end ** 3;
      // Without the corrections the error is up to 2e-3.
      near(t, integrals.transformer(0, 0)(0)[4], exact, 1e-4);
    }),
    { ...SEEDED, numRuns: 20 },
  );
});

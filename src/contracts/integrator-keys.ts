import { INTEGRATORS } from '../propagation/integrators.js';
import { choice, number, quantity } from '../io/run-file/fields.js';

/** For the `numerics` of a method that integrates a differential equation. */
export const integratorKeys = {
  integrator: choice(INTEGRATORS)
    .optional()
    .describe(
      'The integrator of rtcc, and of tdeomcc in the full space. exponential and dormand-prince choose their own steps. See rtcc.md#integrators. Default: exponential.',
    ),
  step: quantity('time')
    .optional()
    .describe(
      'The longest time step. Default: 5 a.u. for an adaptive integrator, else by accuracy.',
    ),
  tolerance: number('a number from 1e-14 to 0.01', (value) => value >= 1e-14 && value <= 0.01)
    .optional()
    .describe(
      'The error of the amplitudes that one step may make; for Gauss-Legendre, that of its iterations. It has no effect on rk4. Default: 3e-4, 1e-5 or 1e-8 by accuracy, or 1e-6, 1e-8 or 1e-10 if harmonics are observed, times the field or area of the weakest pulse, or 0.01 if that is less.',
    ),
};

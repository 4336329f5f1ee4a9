/** An observable in one file: the dipole's autocorrelation C(τ) = ∫ d(t) d(t − τ) dt, at a few lags. */
import type { Observable } from '../../../src/contracts/observable.js';
import { integer } from '../../../src/io/run-file/fields.js';

export default {
  needs: ['dipole'],
  keys: { lags: integer(2, 100).optional().describe('How many lags. Default: 8.') },
  configure: ({ lags = 8 }) => ({ lags }),
  tables: [
    {
      name: 'autocorrelation',
      axis: { column: 'lag', label: 'Lag', unit: 'a.u.' },
      signal: { column: 'value', label: 'Autocorrelation', unit: 'a.u.', isSigned: true },
      map: {},
    },
  ],
  compute(series, { time, filled: { lags } }) {
    const recent: number[] = [];
    const value = new Float64Array(lags);
    for (const [dipole] of series.rows(['dipole_z'])) {
      recent.length = Math.min(lags, recent.unshift(dipole));
      recent.forEach((earlier, k) => (value[k] += time.sample * dipole * earlier));
    }
    const lag = value.map((_, k) => k * time.sample);
    return { tables: [{ name: 'autocorrelation', columns: { lag, value } }] };
  },
} satisfies Observable<{ lags: number }>;

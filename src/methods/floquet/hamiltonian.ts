import { type ScaledGrid } from '../../electronic/radial/fedvr-grid.js';
import { type Band, diagonalBand } from '../../linalg/band.js';
import { sineSquared } from '../../electronic/radial/magnetic-hamiltonian.js';
import { landauThreshold } from '../../electronic/radial/magnetic-levels.js';
import type { CentralPotential } from '../../electronic/radial/potential.js';
import type { Diagonals, Projectors } from './kernels/types.js';
import type { Backend } from '../../kernels/backend.js';
import { type Complex, complex, reciprocal, scale, times } from '../../core/complex.js';
import type { Wave } from '../../contracts/plan.js';
import { type ChannelSizes, FloquetChannels } from './channels.js';
import type { FloquetNumerics, FloquetTarget } from './settings.js';
import { Space } from './space.js';
import { isStatic, peakPotential, ponderomotive } from './wave.js';
import { waveTermProjectors } from './wave-terms.js';

type Term = readonly [radial: Band, angular: Diagonals];

/** The matrices in r, which know nothing of the channels or of the light. */
export interface Radial {
  readonly grid: ScaledGrid;
  /** The local potential at each node. */
  readonly potential: readonly Complex[];
  /** With the kinetic energy. */
  readonly hamiltonian: Band;
  readonly inverseSquare: Band;
  readonly unit: Band;
  readonly waveTerms: readonly Band[];
}

export interface Resolvent {
  factorize(energy: Complex): void;
  solve(out: Float64Array, x: Float64Array): void;
}

function profile({ radius }: ScaledGrid, value: (radius: Complex) => Complex): Band {
  return diagonalBand(radius.map(value));
}

/** A potential that has no continuation is its tail where the contour has turned. */
export function radialMatrices(grid: ScaledGrid, central: CentralPotential): Radial {
  const { continuation, tailCharge, waveTerms = [] } = central;
  const potential = grid.radius.map((r) =>
    r.im === 0
      ? complex(central.value(r.re))
      : (continuation?.value(r) ?? scale(reciprocal(r), -tailCharge)),
  );
  return {
    ...{ grid, potential, hamiltonian: grid.hamiltonian(potential) },
    inverseSquare: profile(grid, (r) => reciprocal(times(r, r))),
    unit: profile(grid, () => complex(1)),
    waveTerms: waveTerms.map((term) =>
      profile(grid, ({ re }) => complex(re < (continuation?.from ?? 0) ? term(re) : 0)),
    ),
  };
}

/**
 * H0 − nω + V for Ψ = exp(−iεt) Σ ψ_n exp(−inωt), as a sum of products of a radial and an angular
 * matrix. The velocity gauge has Up in the place of A²/2, so both gauges have the same ε.
 */
export class FloquetHamiltonian {
  readonly grid: ScaledGrid;
  readonly channels: FloquetChannels;
  readonly space: Space;
  /** The terms of single partial waves, where the gauge changes them. */
  readonly projectors?: Projectors;
  /** The amplitude of A in this gauge. */
  readonly amplitude: number;
  private readonly diagonals: readonly Term[];
  private readonly terms: readonly Term[];

  constructor(
    backend: Backend,
    readonly target: FloquetTarget,
    readonly wave: Wave,
    readonly radial: Radial,
    sizes: ChannelSizes,
    gauge: FloquetNumerics['gauge'],
  ) {
    const parity = isStatic(wave) ? undefined : target.shell.l & 1;
    const channels = (this.channels = new FloquetChannels(sizes, target.m, parity));
    const grid = (this.grid = radial.grid);
    const amplitude = (this.amplitude = gauge === 'velocity' ? peakPotential(wave) : 0);
    const offset = amplitude ? ponderomotive(wave) : 0;
    this.space = new Space(backend, grid.size, channels.stride);
    if (amplitude)
      this.projectors = waveTermProjectors(backend, target.potential, grid, channels, amplitude);
    const shared: Term[] = [
      [radial.inverseSquare, channels.diagonal((_, l) => (l * (l + 1)) / 2)],
      [radial.unit, channels.diagonal((n) => offset - n * wave.frequency)],
    ];
    const own = radial.waveTerms.map((band, wave): Term => [
      band,
      channels.diagonal((_, l) => Number(l === wave)),
    ]);
    const [diamagnetic, mixing] = this.magnetism();
    shared.push(...diamagnetic);
    this.diagonals = [...shared, ...own];
    this.terms = [
      [radial.hamiltonian, channels.diagonal(() => 1)],
      ...(amplitude ? shared : this.diagonals),
      ...mixing,
      ...this.light(),
    ];
  }

  /** out = (H − energy) x */
  apply(out: Float64Array, x: Float64Array, energy: Complex): Float64Array {
    const { space, projectors } = this;
    this.applyTerms(out, x, energy, this.terms);
    if (projectors) space.kernels.addProjected(space, out, x, projectors);
    return out;
  }

  /** The resolvent of the channels without their coupling: one band matrix for each. */
  uncoupled(): Resolvent {
    const { space } = this;
    const band = this.radial.hamiltonian;
    const [ones, diagonal] = [space.ones(), space.zeros()];
    const factors = space.backend.allocate((band.start[space.rows] + space.rows) * space.stride);
    return {
      factorize: (energy) => {
        this.applyTerms(diagonal, ones, energy, this.diagonals);
        space.kernels.factorize(space, factors, band, diagonal);
      },
      solve: (out, x) => space.kernels.solve(space, out, x, band, factors),
    };
  }

  private applyTerms(
    out: Float64Array,
    x: Float64Array,
    energy: Complex,
    terms: readonly Term[],
  ): void {
    const { space } = this;
    space.add(out, scale(energy, -1), x, complex(0));
    for (const term of terms) space.kernels.addProduct(space, out, x, term[0], term[1]);
  }

  /** B m/2 + B² r² sin² θ / 8, less the Landau threshold: its terms within and between channels. */
  private magnetism(): [Term[], Term[]] {
    const { channels, grid, radial } = this;
    const { magneticField: field, m } = this.target;
    if (field === 0) return [[], []];
    const square = profile(grid, (r) => scale(times(r, r), field ** 2 / 8));
    const within: Term[] = [
      [radial.unit, channels.diagonal(() => (field * m) / 2 - landauThreshold(field, m))],
      [square, channels.diagonal((_, l) => sineSquared(l, m, 0))],
    ];
    const between = channels.waveCoupling(2, (l, dl) => sineSquared(Math.min(l, l + dl), m, dl));
    return [within, [[square, between]]];
  }

  /** F z cos ωt, or A p = (F/2ω) (exp(iωt) − exp(−iωt)) ∂/∂z. */
  private light(): Term[] {
    const { channels, wave, amplitude, grid } = this;
    if (wave.peakField === 0) return [];
    if (amplitude === 0) {
      const angular = isStatic(wave)
        ? channels.waveCoupling(1, (l, dl) => wave.peakField * channels.cosine(l, dl))
        : channels.photonCoupling(() => wave.peakField / 2);
      return [[profile(grid, (r) => r), angular]];
    }
    return [
      [grid.derivative(), channels.photonCoupling((dn) => (dn * amplitude) / 2)],
      [
        profile(grid, reciprocal),
        channels.photonCoupling((dn, l, dl) => (dn * amplitude * dl * Math.max(l, l + dl)) / 2),
      ],
    ];
  }
}

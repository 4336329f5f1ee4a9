import { range } from '../../../core/arrays.js';
import { complex, polar, times } from '../../../core/complex.js';
import { isSameShell } from '../../../electronic/atom/configuration.js';
import { PADE_POLES } from '../../../electronic/radial/radial-hamiltonian.js';
import type { Backend } from '../../../kernels/backend.js';
import { LANES } from '../../../kernels/wave-types.js';
import { type Skyline, skylineBlock } from '../../../linalg/skyline.js';
import { ElectronHamiltonian } from '../equations.js';
import { packetKernels } from '../kernels/index.js';
import type { LaneFactors, LaneMatrices, Packets, IndexRange, Solve } from '../kernels/types.js';
import type { TdcisModel } from '../model.js';
import { factorLanes, firstRowOf, laneMatrices } from '../packets.js';

/** The channels of one shell have one Hamiltonian. */
interface ShellGroup {
  readonly channels: IndexRange;
  readonly energy: number;
  readonly hamiltonian: ElectronHamiltonian;
  /** By vector of l. */
  readonly matrices: LaneMatrices[];
}

/** For one step: the factors by group, vector of l and pole. */
interface StepFactors {
  readonly step: number;
  readonly tables: LaneFactors[][][];
  uses: number;
  /** The whole step, for packets of these lanes. */
  solver?: { readonly lanes: number; readonly apply: (packets: Packets) => void };
}

/** exp(−i (F − v − ε) h): each electron on its own, in the spherical field of its ion. */
export class FieldFreeStep {
  private readonly groups: readonly ShellGroup[];
  /** The electron's energy that Padé's approximation is centred on, which is the outermost hole's. */
  private readonly centre: number;
  private known: StepFactors[] = [];

  /** @param exchangeLanes the l below this have exchange. */
  constructor(
    private readonly kernels: Backend,
    private readonly model: TdcisModel,
    private readonly exchangeLanes: number,
  ) {
    const { channels } = model;
    this.groups = channels.flatMap((channel, c): ShellGroup[] => {
      if (c > 0 && isSameShell(channel, channels[c - 1])) return [];
      const end = channels.findLastIndex((other) => isSameShell(channel, other)) + 1;
      const hamiltonian = new ElectronHamiltonian(model, channel);
      return [
        { channels: [c, end], energy: model.orbitalOf(channel).energy, hamiltonian, matrices: [] },
      ];
    });
    this.centre = Math.max(...this.groups.map(({ energy }) => energy));
  }

  apply(packets: Packets, step: number): void {
    const { lanes } = packets;
    const factors = this.factorsFor(step);
    if (factors.solver?.lanes !== lanes) {
      const apply = packetKernels(this.kernels).solver(this.solves(factors, lanes));
      factors.solver = { lanes, apply };
    }
    factors.solver.apply(packets);
  }

  private solves({ step, tables }: StepFactors, lanes: number): Solve[] {
    const residue = complex(0, (2 * PADE_POLES[0].im) / step);
    return this.groups.flatMap((group, g) => {
      const { channels, energy } = group;
      const keep = polar(1, (energy - this.centre) * step);
      const scale = times(keep, residue);
      return range(0, lanes / LANES).flatMap((block): Solve[] => {
        const [first, second] = (tables[g][block] ??= this.factorize(group, block * LANES, step));
        return [
          { channels, factors: first, keep, scale },
          { channels, factors: second, keep: complex(1), scale: residue },
        ];
      });
    });
  }

  /** The steps beside an edge of the field are odd ones, and must not displace the usual step's factors. */
  private factorsFor(step: number): StepFactors {
    let factors = this.known.find((known) => known.step === step);
    if (!factors) {
      factors = { step, tables: this.groups.map(() => []), uses: 0 };
      this.known = [...this.known.sort((a, b) => b.uses - a.uses).slice(0, 1), factors];
    }
    factors.uses++;
    return factors;
  }

  private factorize(group: ShellGroup, lane: number, step: number): LaneFactors[] {
    const shifts = PADE_POLES.map(({ re, im }) => complex(-this.centre - re / step, -im / step));
    const matrices = (group.matrices[lane / LANES] ??= this.matricesOf(group.hamiltonian, lane));
    return factorLanes(this.kernels, matrices, shifts);
  }

  private matricesOf(hamiltonian: ElectronHamiltonian, lane: number): LaneMatrices {
    const { grid } = this.model;
    const row = firstRowOf(grid, lane);
    const fromRow = (matrix: Skyline): Skyline =>
      row > 0 ? skylineBlock(matrix, row, grid.size) : matrix;
    const { local, barrier } = hamiltonian;
    if (lane >= this.exchangeLanes)
      return laneMatrices(lane, row, [fromRow(local)], barrier.subarray(row));
    const matrices = range(lane, lane + LANES).map((l) => fromRow(hamiltonian.whole(l)));
    return laneMatrices(lane, row, matrices);
  }
}

/** The classical trajectories of the three-step model, in the field of any sum of pulses. */
import { clamp } from '../../core/numbers.js';
import {
  addScaled,
  difference,
  dot,
  magnitude,
  type MutableVector3,
  scaled,
  type Vector3,
} from '../../core/vector.js';
import type { Laser } from '../../pulse/laser.js';
import { fieldScales } from '../../pulse/strong-field.js';

export interface ClassicalReturn {
  readonly birth: number;
  readonly time: number;
  readonly kineticEnergy: number;
  /** 1 for the electron's first pass through the ion, 2 for its second. */
  readonly pass: number;
}

export interface Births {
  readonly birthsPerCycle: number;
  /** No electron is born where the field is below this share of the strongest pulse's peak. */
  readonly weakestField: number;
}

/** How long an electron is followed, in cycles of the lowest carrier. */
const LONGEST_EXCURSION = 1.5;
const MOST_PASSES = 2;

/** The largest κ v⊥² / |E| of a birth. Tunnelling falls as exp(−κ v⊥² / |E|), with κ = √(2 Ip). */
const LARGEST_SIDEWAYS_EXPONENT = 3;
/** An electron that starts with more than this share of its final energy was aimed, and not driven. */
const LARGEST_SIDEWAYS_SHARE = 0.25;

/** A(t) and ∫A dt at the times start + n × step. */
interface PotentialTable {
  readonly start: number;
  readonly step: number;
  readonly potential: readonly Vector3[];
  readonly integral: readonly Vector3[];
}

function tabulate(laser: Laser, start: number, step: number, length: number): PotentialTable {
  const potential = Array.from({ length }, (_, n) => laser.potential(start + n * step));
  const sum: MutableVector3 = [0, 0, 0];
  const integral = potential.map((value, n): Vector3 => {
    if (n > 0) addScaled(addScaled(sum, potential[n - 1], step / 2), value, step / 2);
    return [...sum];
  });
  return { start, step, potential, integral };
}

/** ∫A dt at a place between two entries of the table. */
function integralAt({ integral }: PotentialTable, place: number): Vector3 {
  const n = Math.min(Math.floor(place), integral.length - 2);
  return addScaled([...integral[n]], difference(integral[n + 1], integral[n]), place - n);
}

/** The places in the table at which an electron born at rest at `first` is level with the ion. */
function* crossings(
  table: PotentialTable,
  first: number,
  steps: number,
  along: Vector3,
): Generator<number> {
  const origin = dot(table.integral[first], along);
  const drift = dot(table.potential[first], along) * table.step;
  let before = 0;
  for (let n = 1; n <= steps; n++) {
    const position = dot(table.integral[first + n], along) - origin - drift * n;
    if (before * position < 0) yield first + n - position / (position - before);
    before = position;
  }
}

/**
 * The velocity is v(t) = p + A(t), and an electron that is back after τ has p = −∫A dt / τ. The
 * electron leaves with no velocity along the field. Across the field it has what it needs to hit the ion,
 * which in linear light is nothing.
 */
function* returnsFrom(
  laser: Laser,
  table: PotentialTable,
  first: number,
  steps: number,
  kappa: number,
): Generator<ClassicalReturn> {
  const birth = table.start + first * table.step;
  const field = laser.field(birth);
  let pass = 0;
  for (const place of crossings(table, first, steps, field)) {
    if (++pass > MOST_PASSES) return;
    const time = table.start + place * table.step;
    const swept = difference(integralAt(table, place), table.integral[first]);
    const mean = scaled(swept, 1 / (time - birth));
    const initial = difference(table.potential[first], mean);
    const final = difference(laser.potential(time), mean);
    const sideways = dot(initial, initial);
    const squared = dot(final, final);
    const isLikely =
      kappa * sideways <= LARGEST_SIDEWAYS_EXPONENT * magnitude(field) &&
      sideways <= LARGEST_SIDEWAYS_SHARE * squared;
    if (isLikely) yield { birth, time, kineticEnergy: squared / 2, pass };
  }
}

/**
 * The returns of electrons born between `span.start` and `span.end` that are back by `span.end`,
 * in the order of their births. The ion's own force is left out.
 */
export function* classicalReturns(
  laser: Laser,
  ionizationPotential: number,
  span: { readonly start: number; readonly end: number },
  { birthsPerCycle, weakestField }: Births,
): Generator<ClassicalReturn> {
  const { fundamental, highestFrequency } = fieldScales(laser);
  if (fundamental === undefined) return;
  const period = (2 * Math.PI) / fundamental;
  // A far higher colour has too small an A to move the electron, so it need not be resolved.
  const wanted = clamp((16 * highestFrequency) / fundamental, 128, 8192);
  const stride = Math.ceil(wanted / birthsPerCycle);
  const perCycle = stride * birthsPerCycle;
  const steps = Math.ceil(LONGEST_EXCURSION * perCycle);
  const weakest = weakestField * Math.max(...laser.pulses.map(({ scales }) => scales.peakField));
  const kappa = Math.sqrt(2 * ionizationPotential);

  const [from, to] = [Math.max(span.start, laser.start), Math.min(span.end, laser.end)];
  for (let cycle = 0; from + cycle * period < to; cycle++) {
    const start = from + cycle * period;
    const step = period / perCycle;
    let table: PotentialTable | undefined;
    for (let first = 0; first < perCycle; first += stride) {
      if (magnitude(laser.field(start + first * step)) <= weakest) continue;
      table ??= tabulate(laser, start, step, perCycle + steps + 1);
      for (const found of returnsFrom(laser, table, first, steps, kappa))
        if (found.time <= span.end) yield found;
    }
  }
}

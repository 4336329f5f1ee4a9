import { LANES, type WaveKernels } from '../../wave-types.js';
import { bindingsOf } from '../addons.js';
import type { Backend } from '../../backend.js';

type WaveArguments = [stride: number, rows: number, channels: number, data: Float64Array];
type CouplingArguments = [
  slots: number,
  neighbors: Int32Array,
  weights: Float64Array,
  l: Int32Array,
];
type RadialArguments = [
  size: number,
  compactness: number,
  ...arrays: [Float64Array, Float64Array, Float64Array, Float64Array],
];
type Coupled<Rest extends unknown[]> = [...WaveArguments, ...CouplingArguments, ...Rest];

/** One instruction set of kernels.cpp. Arguments are flat, since reading a property from C++ is slow. */
interface Binding {
  shoot(
    ...args: [
      ...RadialArguments,
      number,
      number,
      number,
      number,
      number,
      Float64Array,
      Float64Array,
    ]
  ): number;
  sweep(
    ...args: [...WaveArguments, ...RadialArguments, number, number, Float64Array, Float64Array]
  ): void;
  boost(...args: Coupled<[number, Float64Array, Float64Array]>): void;
  translate(
    ...args: Coupled<[number, number, Float64Array, Float64Array, Float64Array, number, Int32Array]>
  ): void;
  sphere(...args: (number | Float64Array | Int32Array)[]): void;
  overlap(...args: [number, number, number, Float64Array, Float64Array, Float64Array]): void;
  moment(...args: Coupled<[Float64Array]>): number;
  population(...args: [...WaveArguments, number, number, number, Float64Array?]): number;
  misalignment(array: Float64Array): number;
}

export function nativeWaveKernels(binding: Binding): WaveKernels {
  return {
    shoot: (
      { fixed, centrifugal, metric, root, compactness },
      barrier,
      energy,
      leastRow,
      tolerance,
      out,
      pair,
    ) =>
      binding.shoot(
        fixed.length,
        compactness,
        fixed,
        centrifugal,
        metric,
        root,
        barrier,
        energy,
        leastRow,
        tolerance,
        out.length,
        out,
        pair,
      ),
    sweep: (
      { stride, rows, channels, data },
      { fixed, centrifugal, metric, root, compactness },
      { poles, constant, damping, systems },
    ) =>
      binding.sweep(
        stride,
        rows,
        channels,
        data,
        fixed.length,
        compactness,
        fixed,
        centrifugal,
        metric,
        root,
        poles,
        constant,
        damping,
        systems,
      ),
    boost: (
      { stride, rows, channels, data },
      { slots, neighbors, weights, l },
      momentum,
      radius,
      tolerance,
    ) =>
      binding.boost(
        stride,
        rows,
        channels,
        data,
        slots,
        neighbors,
        weights,
        l,
        momentum,
        radius,
        tolerance,
      ),
    translate: (
      { stride, rows, channels, data },
      { slots, neighbors, weights, l },
      distance,
      { near, far, barrier },
      extents,
    ) =>
      binding.translate(
        stride,
        rows,
        channels,
        data,
        slots,
        neighbors,
        weights,
        l,
        distance,
        near.length,
        near,
        far,
        barrier,
        extents.length,
        extents,
      ),
    sphere: (waves, ladder, { count, radius, momentum, records }, out) =>
      // prettier-ignore
      binding.sphere(
        waves.data.length, count, out.length / 4,
        waves.channels, waves.channelStride, waves.rowStride, waves.imaginary, waves.data,
        ladder.order, ladder.channel.length, ladder.seed, ladder.channel, ladder.elements, ladder.projector,
        radius, momentum, records.length, records, out,
      ),
    overlap: ({ stride, rows, data }, channel, radial, out) =>
      binding.overlap(
        2 * channel * stride,
        stride,
        Math.min(rows, radial.length),
        data,
        radial,
        out,
      ),
    moment: ({ stride, rows, channels, data }, { slots, neighbors, weights, l }, profile) =>
      binding.moment(stride, rows, channels, data, slots, neighbors, weights, l, profile),
    population: ({ stride, rows, channels, data }, firstRow, firstChannel, profile) =>
      binding.population(
        stride,
        rows,
        channels,
        data,
        firstRow,
        firstChannel,
        profile ? 1 : 0,
        profile,
      ),
  };
}

/** One for each instruction set that this processor has, the fastest first. Every run loads this family to learn them. */
export function nativeBackends(): Backend[] {
  const sets = Object.entries(bindingsOf('waves') as Record<string, Binding>);
  return sets.map(([instructionSet, binding]) => ({
    backend: 'native',
    instructionSet,
    allocate(length) {
      const padded = new Float64Array(new ArrayBuffer(8 * (length + LANES)));
      const offset = binding.misalignment(padded);
      return padded.subarray(offset, offset + length);
    },
  }));
}

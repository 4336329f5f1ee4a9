import { type Coupling, type Kernels, LANES, type Waves } from '../kernels.js';
import { loadAddon } from './build.js';

type WaveArguments = [stride: number, rows: number, channels: number, data: Float64Array];
type CouplingArguments = [
  slots: number,
  neighbors: Int32Array,
  weights: Float64Array,
  l: Int32Array,
];
type Coupled<Rest extends unknown[]> = [...WaveArguments, ...CouplingArguments, ...Rest];

/** One instruction set of addon.cpp. Arguments are flat, since reading a property from C++ is slow. */
interface Binding {
  sweep(...args: [...WaveArguments, number, number, Float64Array, Float64Array]): void;
  boost(...args: Coupled<[number, Float64Array, Float64Array]>): void;
  translate(
    ...args: Coupled<[number, number, Float64Array, Float64Array, Float64Array, number, Int32Array]>
  ): void;
  moment(...args: Coupled<[Float64Array]>): number;
  population(...args: [...WaveArguments, number, number]): number;
  misalignment(array: Float64Array): number;
}

function flat({ stride, rows, channels, data }: Waves): WaveArguments {
  return [stride, rows, channels, data];
}

function coupled(waves: Waves, { slots, neighbors, weights, l }: Coupling): Coupled<[]> {
  return [waves.stride, waves.rows, waves.channels, waves.data, slots, neighbors, weights, l];
}

function wrap(instructionSet: string, binding: Binding): Kernels {
  return {
    backend: 'native',
    instructionSet,
    allocate(length) {
      const padded = new Float64Array(new ArrayBuffer(8 * (length + LANES)));
      const offset = binding.misalignment(padded);
      return padded.subarray(offset, offset + length);
    },
    sweep: (waves, { poles, constant, table, direct }) =>
      binding.sweep(...flat(waves), poles, constant, table, direct),
    boost: (waves, coupling, momentum, radius, tolerance) =>
      binding.boost(...coupled(waves, coupling), momentum, radius, tolerance),
    translate: (waves, coupling, distance, { near, far, barrier }, extents) =>
      binding.translate(
        ...coupled(waves, coupling),
        distance,
        near.length,
        near,
        far,
        barrier,
        extents.length,
        extents,
      ),
    moment: (waves, coupling, profile) => binding.moment(...coupled(waves, coupling), profile),
    population: (waves, firstRow, firstChannel) =>
      binding.population(...flat(waves), firstRow, firstChannel),
  };
}

let loaded: readonly Kernels[] | undefined;

/** The kernels for each instruction set that this processor has, the fastest first. */
export function nativeKernels(): readonly Kernels[] {
  loaded ??= Object.entries(loadAddon() as Record<string, Binding>).map(([name, binding]) =>
    wrap(name, binding),
  );
  return loaded;
}

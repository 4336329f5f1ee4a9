/** Which OpenCL device a run gets. */
import { InputError } from '../../core/errors.js';
import { remembered } from '../../core/remembered.js';
import { OpenclKernels } from './blocks.js';
import { type DeviceFacts, type DeviceList, faultOf, findDevices } from './devices.js';
import { loadDrivers } from './driver.js';
import { complex } from '../../core/complex.js';
import { type BlockKernels, packed, view } from '../block-types.js';
import { Workspace } from '../workspace.js';

/** The order of the test's matrix: beyond a work group's width, and no multiple of a tile. */
const ORDER = 67;
/** Single precision misses this by far. */
const TOLERANCE = 1e-11;

/**
 * Whether both kernels give a known answer. The matrix F = exp(2πi jk/n) of the discrete Fourier
 * transform has the square n where j + k is a multiple of n, and 0 elsewhere.
 */
export function givesKnownAnswer(kernels: BlockKernels): boolean {
  const shape = [1, ORDER, ORDER] as const;
  const space = new Workspace(kernels);
  try {
    const counts = space.filled('counts', { re: new Float64Array(ORDER).map((_, k) => k) });
    const [fourier, square] = ['F', 'F²'].map((name) =>
      packed(space.block(name, ORDER ** 2), shape),
    );
    kernels.apply({
      kind: 'turn',
      shape,
      factor: complex(0, (2 * Math.PI) / ORDER),
      out: fourier,
      x: view(counts, { row: 1 }),
      y: space.ones,
      z: view(counts, { column: 1 }),
    });
    kernels.multiply({ shape, depth: ORDER, a: fourier, b: fourier, out: square });
    const found = kernels.read(square.block, 0, ORDER ** 2);
    return found.re.every((re, at) => {
      const expected = (Math.floor(at / ORDER) + at) % ORDER === 0 ? ORDER : 0;
      return Math.hypot(re - expected, found.im[at]) < TOLERANCE;
    });
  } finally {
    space.releaseAll();
  }
}

const verdicts = new WeakMap<DeviceFacts, OpenclKernels | string>();

function verdictOn(device: DeviceFacts): OpenclKernels | string {
  if (device.lack) return device.lack;
  const kernels = new OpenclKernels(device);
  let fault = 'it gives a wrong answer to a known problem';
  try {
    if (givesKnownAnswer(kernels)) return kernels;
  } catch (error) {
    fault = faultOf(error);
  }
  try {
    kernels.rest();
  } catch {
    // The first fault is the one to tell.
  }
  return fault;
}

/** The device's kernels once they have passed their test, or the reason why it is refused. */
export function trusted(device: DeviceFacts): OpenclKernels | string {
  return remembered(verdicts, device, () => verdictOn(device));
}

function setting(): string {
  return process.env.ATTOPROP_OPENCL?.trim().toLowerCase() ?? '';
}

let ofSystem: DeviceList | undefined;

/** The first call loads the drivers. */
export function systemDevices(): DeviceList {
  if (setting() === 'off') return { devices: [], faults: ['switched off by ATTOPROP_OPENCL'] };
  return (ofSystem ??= findDevices(loadDrivers()));
}

const PREFERENCE = ['GPU', 'accelerator', 'CPU'];

/** The devices that ATTOPROP_OPENCL allows, the best first. */
function candidates({ devices }: DeviceList): DeviceFacts[] {
  const wanted = setting();
  const named = devices.filter(({ name }, index) =>
    /^\d$/.test(wanted) ? index === Number(wanted) : name.toLowerCase().includes(wanted),
  );
  if (named.length === 0 && devices.length > 0) {
    throw new InputError(
      `ATTOPROP_OPENCL is "${wanted}", which names no device`,
      `Unset it, or give a number or part of a name: ${devices.map(({ name }, index) => `${index} is ${name}`).join(', ')}.`,
    );
  }
  const rank = ({ kind }: DeviceFacts): number => PREFERENCE.indexOf(kind);
  return named.sort((a, b) => rank(a) - rank(b) || b.memory - a.memory);
}

export interface DeviceChoice {
  readonly kernels?: OpenclKernels;
  /** Why each better device was passed over. */
  readonly refusals: readonly string[];
}

/** The best device among those that `accept` takes and that pass their test. */
export function chooseDevice(
  list: DeviceList,
  accept: (device: DeviceFacts) => boolean,
): DeviceChoice {
  const refusals: string[] = [];
  for (const device of candidates(list).filter(accept)) {
    const kernels = trusted(device);
    if (typeof kernels !== 'string') return { kernels, refusals };
    refusals.push(`${device.name} is refused, since ${kernels}`);
  }
  return { refusals };
}

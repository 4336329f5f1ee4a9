import test from 'ava';
import { chooseDevice, systemDevices } from '../../src/kernels/opencl/choose.js';
import { readCsv } from '../helpers.js';
import { assertHolds } from '../reference/hydrogen.js';
import { unless } from '../run/cases.js';

const census = systemDevices();
const choice = chooseDevice(census, () => true);

/** The device that `--device opencl` takes. */
export const opencl = choice.kernels;

if (!opencl && census.devices.some(({ lack }) => !lack))
  throw new Error(choice.refusals.join('; '));

export const onOpencl = unless(
  opencl ? undefined : 'no OpenCL device with double precision; Debian has pocl-opencl-icd',
  test.serial,
);

/** That two lists of folders hold the same series. */
export function sameSeries(what, actual, expected, within = 1e-10) {
  const [ours, theirs] = [actual, expected].map((folders) =>
    folders.flatMap((out) =>
      ['dipole.csv', 'populations.csv'].flatMap((file) => Object.values(readCsv(out, file)).flat()),
    ),
  );
  return { what, ours, theirs, within, source: 'the same scheme on `native`' };
}

export function assertSameSeries(t, actual, expected, tolerance?) {
  assertHolds(t, sameSeries('the series', [actual], [expected], tolerance));
}

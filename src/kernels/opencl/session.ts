/** A context on one device, with its queue and its built program. */
import type { DeviceFacts } from './devices.js';
import {
  asNumber,
  asText,
  type Call,
  check,
  create,
  DeviceError,
  type Handle,
  inquire,
  invoke,
} from './driver.js';
import { LOCAL_BYTES_PER_ITEM, PROGRAM, TILE_ROWS } from './program.js';

const CL_PROGRAM_BUILD_LOG = 0x1183;
const CL_KERNEL_WORK_GROUP_SIZE = 0x11b0;
/** A multiple of every vendor's warp or wavefront. */
const WANTED_WIDTH = 64;

export class OpenclSession {
  readonly context: Handle;
  readonly queue: Handle;
  readonly kernels: { readonly multiply: Handle; readonly apply: Handle };
  /** The work items of a group. */
  readonly width: number;
  private readonly held: [release: Call, Handle][] = [];

  constructor(private readonly device: DeviceFacts) {
    const { driver, handle, largestGroup, localMemory } = device;
    try {
      const devices = BigUint64Array.of(BigInt(handle));
      this.context = create(driver, 'clCreateContext', null, 1, devices, null, null);
      this.held.push(['clReleaseContext', this.context]);
      this.queue = create(driver, 'clCreateCommandQueue', this.context, handle, 0);
      this.held.push(['clReleaseCommandQueue', this.queue]);
      // The driver keeps some local memory for itself.
      const fitting = Math.floor(localMemory / (2 * LOCAL_BYTES_PER_ITEM));
      [this.kernels, this.width] = this.buildWithin(Math.min(WANTED_WIDTH, largestGroup, fitting));
    } catch (error) {
      this.releaseAll();
      throw error;
    }
  }

  /** Releases everything first, and throws for any fault only afterwards. */
  close(): void {
    const finished = Number(this.device.driver('clFinish', this.queue));
    const released = this.releaseAll();
    check('clFinish', finished);
    for (const [call, status] of released) check(call, status);
  }

  private releaseAll(): [Call, number][] {
    return this.held
      .splice(0)
      .reverse()
      .map(([call, handle]) => [call, Number(this.device.driver(call, handle))]);
  }

  /** Only a kernel that is built can say how large a group its registers allow. */
  private buildWithin(width: number): [OpenclSession['kernels'], number] {
    const { driver, handle } = this.device;
    if (width < 1) throw new DeviceError('its work groups have too little memory');
    const kernels = this.build(width);
    const limits = Object.values(kernels).map((kernel) =>
      inquire(driver, 'clGetKernelWorkGroupInfo', kernel, handle, CL_KERNEL_WORK_GROUP_SIZE),
    );
    const allowed = Math.min(...limits.map(asNumber));
    return allowed >= width ? [kernels, width] : this.buildWithin(allowed);
  }

  private build(width: number): OpenclSession['kernels'] {
    const { driver, handle } = this.device;
    const program = create(driver, 'clCreateProgramWithSource', this.context, 1, [PROGRAM], null);
    this.held.push(['clReleaseProgram', program]);
    const options = `-w -D WIDTH=${width} -D ROWS=${TILE_ROWS}`;
    try {
      invoke(driver, 'clBuildProgram', program, 0, null, options, null, null);
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      const log = inquire(driver, 'clGetProgramBuildInfo', program, handle, CL_PROGRAM_BUILD_LOG);
      throw new DeviceError(`${error.fault}, and its log begins "${asText(log).split('\n')[0]}"`);
    }
    const [multiply, apply] = ['multiply', 'apply'].map((name) => {
      const kernel = create(driver, 'clCreateKernel', program, name);
      this.held.push(['clReleaseKernel', kernel]);
      return kernel;
    });
    return { multiply, apply };
  }
}

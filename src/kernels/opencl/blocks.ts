/** The block kernels on an OpenCL device. Launches are queued, and a transfer waits for them. */
import { complex, type ComplexVector } from '../../core/complex.js';
import { brief } from '../../core/numbers.js';
import {
  type Block,
  type BlockKernels,
  type BlockValues,
  type Entrywise,
  ENTRYWISE_KINDS,
  hasWork,
  type Product,
  type View,
} from '../block-types.js';
import type { DeviceFacts } from './devices.js';
import { type Call, create, DeviceError, type Handle, invoke } from './driver.js';
import { TILE_ROWS } from './program.js';
import { OpenclSession } from './session.js';
import { sum } from '../../core/arrays.js';

const CL_MEM_READ_WRITE = 1;
const CL_TRUE = 1;
/** The kernels count a block's entries in 32 bits. */
const MOST_ENTRIES = 2 ** 31 - 2 ** 16;

const partsOf = ({ isReal }: Block): number => (isReal ? 1 : 2);
const bytesOf = (block: Block): number => 8 * partsOf(block) * Math.max(1, block.length);
const megabytes = (bytes: number): string => `${brief(bytes / 1e6)} MB`;

export class OpenclKernels implements BlockKernels {
  readonly name: string;
  /** What has been asked of the device so far. */
  readonly traffic = { launches: 0, transfers: 0, bytes: 0 };
  private readonly buffers = new Map<Block, Handle>();
  private readonly integers = new Int32Array(8);
  private readonly word = new BigUint64Array(1);
  private opened?: OpenclSession;

  constructor(readonly device: DeviceFacts) {
    this.name = device.name;
  }

  get bytesInUse(): number {
    return sum([...this.buffers.keys()].map(bytesOf));
  }

  allocate(length: number, isReal = false): Block {
    const block = { length, isReal };
    const { driver, memory, largestBuffer } = this.device;
    const bytes = bytesOf(block);
    const total = this.bytesInUse + bytes;
    const largest = Math.min(largestBuffer, 8 * partsOf(block) * MOST_ENTRIES);
    if (bytes > largest)
      throw new DeviceError(
        `an array takes ${megabytes(bytes)}, and may take ${megabytes(largest)}`,
      );
    if (total > memory)
      throw new DeviceError(`the run needs over ${megabytes(total)} of its ${megabytes(memory)}`);
    const { context } = this.session;
    const buffer = create(driver, 'clCreateBuffer', context, CL_MEM_READ_WRITE, bytes, null);
    this.buffers.set(block, buffer);
    return block;
  }

  release(block: Block): void {
    const buffer = this.bufferOf(block);
    this.buffers.delete(block);
    invoke(this.device.driver, 'clReleaseMemObject', buffer);
  }

  rest(): void {
    if (this.buffers.size > 0) return;
    const { opened } = this;
    this.opened = undefined;
    opened?.close();
  }

  write(block: Block, offset: number, { re, im }: BlockValues): void {
    const data = block.isReal ? re : new Float64Array(2 * re.length);
    for (let k = 0; !block.isReal && k < re.length; k++) {
      data[2 * k] = re[k];
      data[2 * k + 1] = im?.[k] ?? 0;
    }
    this.transfer('clEnqueueWriteBuffer', block, offset, data);
  }

  read(block: Block, offset: number, count: number): ComplexVector {
    const data = new Float64Array(partsOf(block) * count);
    this.transfer('clEnqueueReadBuffer', block, offset, data);
    if (block.isReal) return { re: data, im: new Float64Array(count) };
    const plane = (part: number): Float64Array =>
      new Float64Array(count).map((_, k) => data[2 * k + part]);
    return { re: plane(0), im: plane(1) };
  }

  multiply(product: Product): void {
    if (!hasWork(product)) return;
    const { shape, depth, a, b, out, adds } = product;
    const [items, rows, columns] = shape;
    const { kernels, width } = this.session;
    this.setViews(kernels.multiply, [rows, columns, depth, adds ? 1 : 0], out, [a, b]);
    this.launch(kernels.multiply, items * Math.ceil(rows / TILE_ROWS) * Math.ceil(columns / width));
  }

  apply(work: Entrywise): void {
    if (!hasWork(work)) return;
    const { kind, shape, factor = complex(1), x, y, z, out } = work;
    const { kernels, width } = this.session;
    this.setViews(kernels.apply, [...shape, ENTRYWISE_KINDS.indexOf(kind)], out, [x, y, z]);
    this.setArgument(kernels.apply, 9, Float64Array.of(factor.re, factor.im));
    this.launch(kernels.apply, Math.ceil((shape[0] * shape[1] * shape[2]) / width));
  }

  private get session(): OpenclSession {
    return (this.opened ??= new OpenclSession(this.device));
  }

  private bufferOf(block: Block): Handle {
    const buffer = this.buffers.get(block);
    if (buffer === undefined) throw new RangeError('The block is not on this device');
    return buffer;
  }

  private transfer(call: Call, block: Block, offset: number, data: Float64Array): void {
    if (data.length === 0) return;
    const where = [this.session.queue, this.bufferOf(block), CL_TRUE, 8 * partsOf(block) * offset];
    invoke(this.device.driver, call, ...where, data.byteLength, data, 0, null, null);
    this.traffic.transfers++;
    this.traffic.bytes += data.byteLength;
  }

  private setArgument(kernel: Handle, index: number, value: ArrayBufferView): void {
    invoke(this.device.driver, 'clSetKernelArg', kernel, index, value.byteLength, value);
  }

  /** Both kernels take their sizes, and then a buffer and a view for the result and each input. */
  private setViews(kernel: Handle, sizes: number[], out: View, inputs: (View | undefined)[]): void {
    const { integers, word } = this;
    integers.set(sizes);
    this.setArgument(kernel, 0, integers);
    [out, ...inputs].forEach((part, i) => {
      const { block, offset, item, row, column } = part ?? out;
      word[0] = BigInt(this.bufferOf(block));
      this.setArgument(kernel, 1 + 2 * i, word);
      integers.set([offset, item, row, column, part ? partsOf(block) : 0]);
      this.setArgument(kernel, 2 + 2 * i, integers);
    });
  }

  private launch(kernel: Handle, groups: number): void {
    const { queue, width } = this.session;
    const sizes = [groups * width, width].map((size) => BigUint64Array.of(BigInt(size)));
    const { driver } = this.device;
    invoke(driver, 'clEnqueueNDRangeKernel', queue, kernel, 1, null, ...sizes, 0, null, null);
    this.traffic.launches++;
  }
}

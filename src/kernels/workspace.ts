import { type Block, type BlockKernels, type BlockValues, view, type View } from './block-types.js';

/** Named blocks that are released together. */
export class Workspace {
  private readonly blocks = new Map<string, Block>();

  constructor(readonly kernels: BlockKernels) {}

  /** The number 1, at every entry. */
  get ones(): View {
    return view(this.blocks.get('ones') ?? this.filled('ones', { re: Float64Array.of(1) }));
  }

  /** The block of this name, at least so long. A block that has to grow loses its contents. */
  block(name: string, length: number, isReal = false): Block {
    const known = this.blocks.get(name);
    if (known && known.length >= length && known.isReal === isReal) return known;
    this.release(name);
    const block = this.kernels.allocate(length, isReal);
    this.blocks.set(name, block);
    return block;
  }

  /** The block of this name with these values. It is real if they are. */
  filled(name: string, values: BlockValues): Block {
    const block = this.block(name, values.re.length, !values.im);
    this.kernels.write(block, 0, values);
    return block;
  }

  release(name: string): void {
    const block = this.blocks.get(name);
    this.blocks.delete(name);
    if (block) this.kernels.release(block);
  }

  /** Releases every block, even if one of them throws. */
  releaseAll(): void {
    const [name] = this.blocks.keys();
    if (this.blocks.size === 0) return;
    try {
      this.release(name);
    } finally {
      this.releaseAll();
    }
  }
}

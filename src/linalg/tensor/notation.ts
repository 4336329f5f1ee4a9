/** Tensor equations as they are printed: `u[aibj] = 2 t[aibj] - t[ajbi]`. */
import { type IndexSpace, type Operand, sum, type Tensor, type TensorTerm } from './tensor.js';

const REFERENCE = /^([^\s[]+)\[([A-Za-z]*)\]$/;
const FRACTION = /^(\d+)(?:\/(\d+))?$/;

/**
 * Named tensors. A term is a whole number or a fraction, if it is not 1, and one or two tensors; a
 * letter that two tensors share is summed over. The same name may serve for tensors over different
 * spaces, as t[ai] and t[aibj].
 */
export class Equations {
  private readonly tensors = new Map<string, Tensor>();

  /**
   * @param letters the letters of each space.
   * @param families for names that have a tensor over any spaces.
   */
  constructor(
    private readonly letters: Readonly<Record<string, IndexSpace>>,
    private readonly families: Readonly<Record<string, (spaces: IndexSpace[]) => Tensor>> = {},
  ) {}

  set(name: string, ...tensors: readonly Tensor[]): this {
    for (const tensor of tensors) {
      const key = keyOf(name, tensor.spaces);
      if (this.tensors.has(key)) throw new SyntaxError(`${key} is defined twice`);
      this.tensors.set(key, tensor);
    }
    return this;
  }

  /** The tensor written as `t[ai]`. */
  get(reference: string): Tensor {
    return this.operand(reference).tensor;
  }

  define(...lines: readonly string[]): this {
    for (const line of lines) {
      const [left, right] = line.split(' = ');
      const { name, indices, spaces } = this.parse(left);
      const terms = right.split(/\s+(?=[+-] )/).map((text) => this.term(text, indices));
      this.set(name, sum(spaces, terms));
    }
    return this;
  }

  private term(text: string, indices: string): TensorTerm {
    const words = text.split(/\s+/);
    const sign = /^[+-]$/.test(words[0]) && words.shift() === '-' ? -1 : 1;
    const [fraction, numerator = 1, denominator = 1] = FRACTION.exec(words[0]) ?? [];
    const operands = words.slice(fraction ? 1 : 0).map((word) => this.operand(word));
    const lists = [indices, ...operands.map((operand) => operand.indices)];
    const isPaired = [...lists.join('')].every(
      (letter) => lists.filter((list) => list.includes(letter)).length === 2,
    );
    if (operands.length < 1 || operands.length > 2 || !isPaired) {
      throw new SyntaxError(`"${text}" is not one or two tensors that leave [${indices}]`);
    }
    return { factor: (sign * Number(numerator)) / Number(denominator), indices, operands };
  }

  private operand(reference: string): Operand {
    const { name, indices, spaces } = this.parse(reference);
    const tensor = this.tensors.get(keyOf(name, spaces)) ?? this.families[name]?.(spaces);
    if (!tensor) throw new SyntaxError(`${reference} is not defined`);
    return { tensor, indices };
  }

  private parse(reference: string): { name: string; indices: string; spaces: IndexSpace[] } {
    const [, name, indices] = REFERENCE.exec(reference) ?? [];
    if (!name || new Set(indices).size < indices.length) {
      throw new SyntaxError(`"${reference}" is not a tensor with distinct indices`);
    }
    const spaces = [...indices].map((letter) => {
      const entry = Object.entries(this.letters).find(([list]) => list.includes(letter));
      if (!entry) throw new SyntaxError(`The index ${letter} of ${reference} has no space`);
      return entry[1];
    });
    return { name, indices, spaces };
  }
}

function keyOf(name: string, spaces: readonly IndexSpace[]): string {
  return `${name}[${spaces.map((space) => space.name).join()}]`;
}

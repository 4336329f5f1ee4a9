/** The list that arrays.hpp reads. */
export class ArrayList {
  readonly arrays: (Float64Array | Int32Array)[] = [];

  /** Adds the array if it is new. */
  indexOf(array: Float64Array | Int32Array): number {
    const index = this.arrays.indexOf(array);
    return index < 0 ? this.arrays.push(array) - 1 : index;
  }
}

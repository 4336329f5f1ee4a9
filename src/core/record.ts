/** Named numbers and arrays: the form in which a method hands over what is to be stored. */
export interface NumericRecord {
  readonly numbers: Readonly<Record<string, number>>;
  readonly arrays: Readonly<Record<string, Float64Array>>;
}

/** Named numbers and arrays: the form in which a method hands over what is to be stored. */
export interface NumericRecord {
  readonly numbers: Readonly<Record<string, number>>;
  readonly arrays: Readonly<Record<string, Float64Array>>;
}

function mapKeys<T>(
  values: Readonly<Record<string, T>>,
  rename: (key: string) => string | undefined,
): [string, T][] {
  return Object.entries(values).flatMap(([key, value]): [string, T][] => {
    const name = rename(key);
    return name === undefined ? [] : [[name, value]];
  });
}

/** One record from several, whose keys become `part.key`. */
export function nest(parts: Readonly<Record<string, NumericRecord | undefined>>): NumericRecord {
  const entries = Object.entries(parts);
  return {
    numbers: Object.fromEntries(
      entries.flatMap(([part, record]) =>
        mapKeys(record?.numbers ?? {}, (key) => `${part}.${key}`),
      ),
    ),
    arrays: Object.fromEntries(
      entries.flatMap(([part, record]) => mapKeys(record?.arrays ?? {}, (key) => `${part}.${key}`)),
    ),
  };
}

/** The record that `nest` was given as `part`; an empty one if there was none. */
export function unnest({ numbers, arrays }: NumericRecord, part: string): NumericRecord {
  const strip = (key: string): string | undefined =>
    key.startsWith(`${part}.`) ? key.slice(part.length + 1) : undefined;
  return {
    numbers: Object.fromEntries(mapKeys(numbers, strip)),
    arrays: Object.fromEntries(mapKeys(arrays, strip)),
  };
}

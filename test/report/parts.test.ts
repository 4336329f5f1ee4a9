import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { range } from '../../src/core/arrays.js';
import { InputError } from '../../src/core/errors.js';
import { readCells, readColumns, readHeader } from '../../src/io/csv-reader.js';
import { writeCsv } from '../../src/io/csv-writer.js';
import type { Figure } from '../../src/io/plot/browser/figure.js';
import { formatNumber, ticksOf } from '../../src/io/plot/browser/scale.js';
import { Thinner } from '../../src/io/plot/browser/thin.js';
import { pan, reframed, zoomAbout, zoomToBox } from '../../src/io/plot/browser/zoom.js';
import { cellsAbout, Raster } from '../../src/io/plot/raster.js';
import { scratch, SEEDED } from '../helpers.js';

test('thinning keeps the ends and the extremes, in order, and invents no point', (t) => {
  const values = fc.array(fc.integer({ min: -50, max: 50 }), {
    minLength: 1,
    maxLength: 400,
    size: 'max',
  });
  const property = fc.property(values, fc.integer({ min: 1, max: 20 }), (series, pairs) => {
    const thinner = new Thinner(2 * pairs);
    series.forEach((value, i) => thinner.add(i, value));
    const { x, y } = thinner.finish();
    t.true(x.length <= 4 * pairs + 2);
    t.true(x.every((at, i) => y[i] === series[at] && (i === 0 || at > x[i - 1])));
    t.deepEqual([x[0], x.at(-1)], [0, series.length - 1]);
    t.deepEqual([Math.min(...y), Math.max(...y)], [Math.min(...series), Math.max(...series)]);
    if (series.length <= 4 * pairs) t.deepEqual([...y], series);
  });
  fc.assert(property, SEEDED);
});

test('every one of many spikes in a million samples survives thinning', (t) => {
  const thinner = new Thinner(256);
  for (let i = 0; i < 1e6; i++) thinner.add(i, i % 10_007 === 5 ? (-1) ** i * 9 : Math.sin(i));
  t.is(thinner.finish().y.filter((value) => Math.abs(value) === 9).length, 100);
});

test('a map that is thinned keeps the largest value of each cell, and leaves others empty', (t) => {
  const raster = new Raster(cellsAbout(range(0, 9), 3), cellsAbout([1, 10, 100], 3, true));
  for (let x = 0; x < 9; x++) raster.add(x, 10, x === 4 ? 1000 : 10);
  raster.add(8, 32, 0);
  const grid = raster.toGrid({ label: '', log: true, range: [1, 10] });
  t.deepEqual([...grid.xEdges], [-0.5, 2.5, 5.5, 8.5]);
  t.deepEqual([...grid.x], [1, 4, 7]);
  t.deepEqual([...grid.levels], [NaN, NaN, NaN, 1, 3, 1, NaN, NaN, -Infinity]);
  t.true(grid.isThinned);
});

test('ticks are round, distinct, and labelled with their own values', (t) => {
  t.deepEqual(ticksOf({ log: true, range: [1e-12, 1e-4] }, 4).labels, [
    '10⁻¹²',
    '10⁻¹⁰',
    '10⁻⁸',
    '10⁻⁶',
    '10⁻⁴',
  ]);
  t.deepEqual(ticksOf({ log: true, range: [2e13, 3e14] }, 8).labels, [
    '2×10¹³',
    '5×10¹³',
    '10¹⁴',
    '2×10¹⁴',
  ]);
  t.deepEqual(ticksOf({ range: [-0.31, 0.31] }, 4).labels, ['−0.2', '0', '0.2']);
  t.deepEqual(ticksOf({ range: [1 - 2.5e-9, 1] }, 3).labels, ['0.999999998', '0.999999999', '1']);
  t.deepEqual(ticksOf({ categories: ['a', 'b'], range: [-0.5, 1.5] }, 9).labels, ['a', 'b']);
  t.deepEqual(
    [-1e-7, 9.9999999e-5, 12.3456789].map((value) => formatNumber(value)),
    ['−1×10⁻⁷', '10⁻⁴', '12.3457'],
  );
});

test('zooming and panning follow a log axis, and stay within the whole', (t) => {
  const x = { label: '', range: [0, 100] } as const;
  const y = { label: '', range: [1, 1e4], log: true } as const;
  const figure: Figure = { name: '', title: '', caption: '', x, y, curves: [] };
  const rounded = (view: Figure): number[] =>
    [...view.x.range, ...view.y.range].map((value) => Number(value.toPrecision(9)));
  const zoomed = reframed(figure, figure, zoomToBox([0.6, 0.25], [0.2, 0.75]));
  t.deepEqual(rounded(zoomed), [20, 60, 10, 1000]);
  t.deepEqual(
    rounded(reframed(figure, figure, zoomToBox([0.2, 0.5], [0.6, 0.51]))),
    [20, 60, 1, 1e4],
  );
  t.deepEqual(
    rounded(reframed(figure, zoomed, pan([0, 0.5], [1, 0.25]))),
    [0, 40, 31.6227766, 3162.27766],
  );
  t.deepEqual(reframed(figure, zoomed, zoomAbout(figure, [0.5, 0.5], 5)), figure);
});

test('any text that is written to a table is read back as it was', (t) => {
  const path = join(scratch(), 'table.csv');
  const cell = fc.string({ unit: fc.constantFrom(...'a,"\n =-μ😀'), minLength: 1 });
  const property = fc.property(fc.array(fc.tuple(cell, cell)), (rows) => {
    writeCsv(path, ['a,b', 'c'], rows);
    t.deepEqual([readHeader(path), ...readCells(path)], [['a,b', 'c'], ...rows]);
  });
  fc.assert(property, SEEDED);
});

test('a row that was cut off is dropped, and a damaged one is refused with its line', (t) => {
  const read = (content: string, mayLack = false): number[][] => [
    ...readColumns(join(scratch({ 'a.csv': content }), 'a.csv'), ['y', 'x'], mayLack),
  ];
  t.deepEqual(read('x,y\r\n1,2\r\n3,4.1'), [[2, 1]]);
  t.deepEqual(read('x,y\n1,NaN\n,2\n', true), [
    [NaN, 1],
    [2, NaN],
  ]);
  for (const row of ['3,', '3,NaN', '3,4x', '3,4,5', '3,Infinity', '"3,4'])
    t.throws(
      () => read(`x,y\n1,2\n${row}\n`),
      { instanceOf: InputError, message: /a\.csv:3: / },
      row,
    );
  t.throws(() => read('x,y\n1,two\n', true), { message: /a\.csv:2: this row is damaged/ });
  t.throws(() => read('x,z\n'), { message: /a\.csv:1: it has no column y/ });
  t.throws(() => readHeader(join(scratch(), 'none.csv')), { instanceOf: InputError });
});

import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { trackMaker } from '../../src/plot/figure/tracks';

test('numbered clusters that are text are classes, and are drawn even after many measures', () => {
  const items = range(40);
  const measures = range(9).map((at) => ({ name: `qc${at}`, values: items.map((item) => item * at + 0.5) }));
  const leiden = { name: 'leiden', values: items.map((item) => String(item % 11)) };
  const [first] = trackMaker()([...measures, leiden]);
  expect(first).toMatchObject({ name: 'leiden', key: range(11).map(String) });
});

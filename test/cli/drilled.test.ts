import { expect, test } from 'vitest';
import { checkerboard, workspace } from './command';

test("the app's fit of one cluster does not pass for the whole file's", async () => {
  const { run, read, write } = workspace({ 'x.csv': checkerboard });
  await run('fit x.csv --no-figures --no-stability --out out');
  const within = JSON.stringify([{ axis: 'column', cluster: 2, clusters: 3 }]);
  write('part.json', read('out/result.json').replace('"settings": {', `$& "within": ${within},`));
  await run('plot part.json --no-stability --out part');
  expect(read('part/heatmap.svg')).toContain('>x.csv, column cluster 2<');
  expect(read('part/methods.txt')).toContain('as flags of rcbc fit on that cluster alone');
});

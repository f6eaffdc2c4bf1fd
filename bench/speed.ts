// Speed and memory. Run: npm run bench -- [--only everyday|leiden|peers|path|path-host|scale|step] [--lung FILE] [--genes FILE] [FILE or 100000x100]...
// or: npm run bench -- --only words 10000x10000...
// or, after a build: npm run bench -- --only cells 20000...

import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { simulate } from '../src/simulate';
import { compareWithEveryday } from './speed/everyday';
import { compareWithLeiden } from './speed/leiden';
import { compareWithCcmmr, compareWithCobra } from './speed/path';
import { measurePathHost } from './speed/path-host';
import { compareWithAuthors } from './speed/peers';
import { measureScale } from './speed/scale';
import { measureSingleCells } from './speed/single-cell';
import { compareWithCopy, compareWithDense } from './speed/step';
import { measureWords } from './speed/words';
import { readFileData } from './support/study';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, lung: { type: 'string' }, genes: { type: 'string' } },
});
const wanted = (part: string) => (values.only ?? part) === part;

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
if (wanted('everyday'))
  await compareWithEveryday(positionals.length > 0 ? positionals : ['5000x56', '50000x100']);
if (wanted('leiden')) await compareWithLeiden(10_000);
if (wanted('step')) {
  await compareWithCopy();
  await compareWithDense();
}
if (wanted('peers')) await compareWithAuthors();
if (wanted('path')) {
  await compareWithCcmmr({
    ...(values.genes ? { genes: (await readFileData(values.genes)).matrix } : {}),
    'simulated 20,000 × 7': simulate({ rows: 20_000, columns: 7, noise: 'none' }).matrix,
  });
  await compareWithCobra({
    ...(values.lung ? { lung: (await readFileData(values.lung)).matrix } : {}),
    'simulated 438 × 353': simulate({ rows: 438, columns: 353, noise: 'none' }).matrix,
  });
}
if (wanted('path-host')) await measurePathHost(positionals.length > 0 ? positionals : ['20000x500']);
if (wanted('scale')) measureScale(positionals);
if (values.only === 'words') measureWords(positionals.length > 0 ? positionals : ['10000x10000']);
if (values.only === 'cells')
  await measureSingleCells(positionals.length > 0 ? positionals.map(Number) : [20_000]);

// The paper's two figures of its lung data: U, and U under t(1) noise beside squared loss. The columns' names must be
// their diagnoses. Run: npm run study:lung -- lung250.csv [FOLDER, out/lung]
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type BiclusterOptions, bicluster } from '../src/core';
import { drawPicture } from '../src/plot/picture';
import { paintPng } from '../src/plot/png';
import { adjustedRandIndex } from '../src/simulate';
import { BRIEF, readFileData, seeds, withCauchyNoise } from './support/study';
import { startTable } from './support/table';

const [path, folder = 'out/lung'] = process.argv.slice(2);
if (!path) throw new Error('Name the lung data, such as lung250.csv.');
const read = await readFileData(path);
const clean = { ...read, columnAnnotations: [{ name: 'diagnosis', values: read.columnNames }] };
const noisy = { ...clean, matrix: withCauchyNoise(clean.matrix, seeds(1)[0]) };

/** The paper's own numbers of neighbours. */
const PRESET: BiclusterOptions = { preset: 'paper', rowNeighbors: 10, columnNeighbors: 8, ...BRIEF };
const NOISY: BiclusterOptions = { ...PRESET, rowNeighbors: 5 };
const FIGURES = [
  ['clean', 'As measured', clean, PRESET],
  ['noisy-squared', 't(1) noise, squared loss', noisy, { ...NOISY, tau: Number.POSITIVE_INFINITY }],
  ['noisy-huber', "t(1) noise, the paper's τ", noisy, NOISY],
  [
    'noisy-robust',
    't(1) noise, a robust τ and score',
    noisy,
    { ...NOISY, tau: 'auto', validation: 'robust' },
  ],
] as const;

await mkdir(folder, { recursive: true });
const print = startTable(`The paper's pipeline on its lung data, drawn in ${folder}`, [
  'data and loss',
  'λ',
  'τ',
  'fused groups',
  'their ARI',
  'with `refine: true`',
  'its ARI',
]);
for (const [name, title, dataset, options] of FIGURES) {
  const fits = [
    await bicluster(dataset.matrix, options),
    await bicluster(dataset.matrix, { ...options, refine: true }),
  ];
  const picture = drawPicture(
    { dataset, result: fits[0] },
    { title, fit: 'fitted', labelRows: 'none', labelColumns: 'none' },
  );
  await writeFile(join(folder, `${name}.png`), await paintPng(picture));
  print([
    title,
    ...[fits[0].lambda, fits[0].tau].map((value) => Number(value.toPrecision(3))),
    ...fits.flatMap(({ blocks, columnLabels }) => [
      `${blocks.rows} × ${blocks.columns}`,
      adjustedRandIndex(columnLabels, dataset.columnNames).toFixed(2),
    ]),
  ]);
}

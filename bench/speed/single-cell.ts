// The built command on a simulated 10x run, from the file to every output, and then reopening its result.
import { spawn } from 'node:child_process';
import { createWriteStream, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { bisectRight, cumsum, range, sum } from 'd3-array';
import { randomLogNormal } from 'd3-random';
import { formatBytes } from '../../src/core/base/errors';
import { seededRandom } from '../../src/core/math/random';
import { openResult } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { ratio, seconds, startTable } from '../support/table';

const [GENES, TOP, MOLECULES] = [33_538, 2000, 3000];
/** Of 100 cells, how many are of each type. In each type, a gene in 200 rises sixfold. */
const TYPES = [30, 20, 15, 12, 10, 6, 4, 2, 1];
const PRINT_PEAK = 'process.on("exit", () => console.log("Peak", process.resourceUsage().maxRSS * 1024))';

const typeOf = (cell: number): number => bisectRight(cumsum(TYPES), cell % 100);

/** Each cell's lines of a Matrix Market file. They are the same every time. */
function* entries(cells: number): Generator<string[]> {
  const random = seededRandom(0, 'cells');
  const [level, depth] = [2.2, 0.5].map((sigma) => randomLogNormal.source(random)(0, sigma));
  const levels = range(GENES).map(() => Math.min(500, level()));
  const chances = TYPES.map((_, type) =>
    cumsum(levels, (each, gene) => each * (gene % 200 === type ? 6 : 1)),
  );
  for (let cell = 0; cell < cells; cell++) {
    const [own, counts] = [chances[typeOf(cell)], new Map<number, number>()];
    for (let left = MOLECULES * depth(); left > 0; left--) {
      const gene = bisectRight(own, random() * own[GENES - 1]);
      counts.set(gene, (counts.get(gene) ?? 0) + 1);
    }
    yield Array.from(counts, ([gene, count]) => `${gene + 1} ${cell + 1} ${count}\n`);
  }
}

async function writeRun(path: string, cells: number): Promise<number> {
  const stored = sum(entries(cells), (lines) => lines.length);
  function* text() {
    yield `%%MatrixMarket matrix coordinate integer general\n${GENES} ${cells} ${stored}\n`;
    for (const lines of entries(cells)) yield lines.join('');
  }
  await pipeline(text(), createWriteStream(path));
  return stored;
}

/** When the command printed each line, by its first word, and its peak memory. */
async function runFit(...given: string[]): Promise<{ at: Record<string, number>; peak: number }> {
  const command = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
  const flags = ['--import', `data:text/javascript,${PRINT_PEAK}`, command, 'fit', ...given];
  const child = spawn(process.execPath, flags, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [start, run] = [performance.now(), { at: {} as Record<string, number>, peak: 0 }];
  for await (const line of createInterface(child.stdout)) {
    const [word, bytes] = line.split(' ');
    run.at[word] = (performance.now() - start) / 1000;
    if (word === 'Peak') run.peak = Number(bytes);
  }
  return run;
}

export async function measureSingleCells(sizes: number[]): Promise<void> {
  const print = startTable(`${GENES} genes, with --top ${TOP}`, [
    'cells',
    'stored entries',
    'reading',
    'fit and answers',
    'writing',
    'peak memory',
    'over the kept matrix',
    'outputs',
    'reopening',
    'types found',
    'ARI',
  ]);
  for (const cells of sizes) {
    const folder = mkdtempSync(join(tmpdir(), 'rcbc-cells-'));
    try {
      const [file, out] = [join(folder, 'matrix.mtx'), join(folder, 'out')];
      const stored = await writeRun(file, cells);
      const { at, peak } = await runFit(file, '--top', String(TOP), '--backend', 'cpu', '--out', out);
      const start = performance.now();
      const { result } = await openResult(readFileSync(join(out, 'result.json')));
      const reopening = (performance.now() - start) / 1000;
      print([
        cells,
        `${(stored / 1e6).toFixed(0)} million`,
        ...[at.Kept, at.Found - at.Kept, at.Wrote - at.Found].map(seconds),
        formatBytes(peak),
        ratio(peak / (8 * TOP * cells)),
        formatBytes(sum(readdirSync(out), (name) => statSync(join(out, name)).size)),
        seconds(reopening),
        `${result.blocks.columns} of ${TYPES.length}`,
        adjustedRandIndex(result.columnLabels, range(cells).map(typeOf)).toFixed(3),
      ]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

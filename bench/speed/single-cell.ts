// The built command on a simulated 10x run, from the file to every output, and then reopening its result.
import { spawn } from 'node:child_process';
import { createWriteStream, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { range, sum } from 'd3-array';
import { formatBytes } from '../../src/core/base/errors';
import { openResult } from '../../src/io';
import { adjustedRandIndex } from '../../src/simulate';
import { drawCells, TYPES, typeOf } from '../support/cells';
import { ratio, seconds, startTable } from '../support/table';

const RUN = { genes: 33_538, molecules: 3000, markerEvery: 200 };
const TOP = 2000;
const PRINT_PEAK = 'process.on("exit", () => console.log("Peak", process.resourceUsage().maxRSS * 1024))';

async function writeRun(path: string, cells: number): Promise<number> {
  const stored = sum(drawCells(cells, RUN), (counts) => counts.size);
  function* text() {
    yield `%%MatrixMarket matrix coordinate integer general\n${RUN.genes} ${cells} ${stored}\n`;
    let cell = 0;
    for (const counts of drawCells(cells, RUN)) {
      cell++;
      yield Array.from(counts, ([gene, count]) => `${gene + 1} ${cell} ${count}\n`).join('');
    }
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
  const print = startTable(`${RUN.genes} genes, with --top ${TOP}`, [
    'cells',
    'stored entries',
    'reading',
    'fit and answers',
    'writing',
    'reading and writing, over the fit',
    'peak memory',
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
        ratio((at.Kept + at.Wrote - at.Found) / (at.Found - at.Kept)),
        formatBytes(peak),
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

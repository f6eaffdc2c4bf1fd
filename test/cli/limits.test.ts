// A file that is too large must be refused before it takes memory.
import { spawnSync } from 'node:child_process';
import { mkdirSync, truncateSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { fixture } from '../io/reading';
import { workspace } from './command';

const program = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const MOST_KIB = 250 * 1024;

/** WebAssembly reserves more addresses than the cap allows, so HDF5's reader has only its peak checked. */
test.runIf(process.platform === 'linux').each([
  ['an HDF5 file', fixture('containers/10x.h5'), 2 ** 32 + 1, [], '4,294,967,296 bytes', 3_000_000],
  ['an npz file', fixture('containers/two.npz'), 2 ** 30 + 1, [], '1,073,741,824 bytes', 3_000_000],
  ['a text file', 'a,b\n1,2\n', 2 ** 33 + 1, [], '8,589,934,592 bytes', 3_000_000],
  [
    'lists in Parquet',
    fixture('containers/list-bomb.parquet'),
    0,
    ['--max-cells', '1000000'],
    '1,000,000 entries',
    3_000_000,
  ],
  ['a full array', fixture('containers/vast.h5'), 0, [], 'Cut it down', 'unlimited'],
])('%s over a limit is refused in little memory', (_, start, size, flags, message, cap) => {
  const { path } = workspace({ x: start });
  // The rest of the file is a hole, which takes no disk.
  if (size) truncateSync(path('x'), size);
  const command = [process.execPath, '--import', PEAK, program, 'inspect', path('x'), ...flags];
  const { status, stdout, stderr } = spawnSync(
    'sh',
    ['-c', `ulimit -v ${cap} && exec "$@"`, 'sh', ...command],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toContain('--top');
  expect(Number(stdout)).toBeGreaterThan(0);
  expect(Number(stdout)).toBeLessThan(MOST_KIB);
});

test('a full array a little over the limit is read with the --top that is advised', async () => {
  const { run } = workspace({ x: fixture('containers/dense.h5ad') });
  const [advised] = (await run('inspect x --max-cells 12')).stderr.match(/--top \d+/);
  expect(JSON.parse((await run(`inspect x --max-cells 12 ${advised} --json`)).stdout)).toMatchObject({
    rows: 3,
    columns: 4,
  });
});

test('a Zarr store is named, with the line that converts it', async () => {
  const { path, write, run } = workspace();
  mkdirSync(path('x.zarr'));
  write('x.zarr/.zgroup', '{"zarr_format": 2}');
  expect((await run('inspect x.zarr')).stderr).toMatch(/x\.zarr is a Zarr store.*anndata\.read_zarr/);
});

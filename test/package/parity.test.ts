import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installed, root, userFolder } from './installed';

test("the manual's parity test passes on a software adapter, and fails with none", async () => {
  const { write, run, script } = userFolder();
  const manual = readFileSync(join(root, 'docs/library.md'), 'utf8');
  write('parity.test.mjs', /```text\n(\/\/ parity\.test\.mjs\n.*?)```/s.exec(manual)[1]);
  const parity = () => run(process.execPath, 'parity.test.mjs');
  expect(await script("console.log(await (await import('rcbc')).findGpu())")).toBe('null\n');
  await expect(parity()).rejects.toMatchObject({ stdout: expect.stringContaining('No WebGPU adapter') });
  symlinkSync(join(root, 'node_modules/webgpu'), join(installed, '../webgpu'), 'junction');
  expect(await parity()).toMatch(/pass 1\n/);
});

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const modules = fileURLToPath(new URL('../node_modules', import.meta.url));
const folder = join(modules, '.cache', 'rcbc-chromium');

/** The unpacked headless Chromium. It runs on Linux x64 only. */
export const chromiumPath = join(folder, 'chromium');
export const hasBundledDriver = process.platform === 'linux' && process.arch === 'x64';

function unpack(): void {
  mkdirSync(join(modules, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const inflate = (name: string) =>
    brotliDecompressSync(readFileSync(join(modules, '@sparticuz/chromium/bin', `${name}.br`)));
  for (const name of ['swiftshader.tar', 'al2023.tar', 'fonts.tar']) {
    execFileSync('tar', ['-x', '--no-same-owner', '-C', draft], { input: inflate(name) });
  }
  writeFileSync(join(draft, 'chromium'), inflate('chromium'), { mode: 0o755 });
  if (existsSync(folder)) rmSync(draft, { recursive: true });
  else renameSync(draft, folder);
}

/** An environment in which Dawn finds SwiftShader. Other systems keep theirs and use their own GPU. */
export function softwareGpuEnvironment(): NodeJS.ProcessEnv {
  if (!hasBundledDriver) return process.env;
  if (!existsSync(folder)) unpack();
  return {
    ...process.env,
    VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'),
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}

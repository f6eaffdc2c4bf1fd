// Writes src/generated: what the bundles hold as text. Each scripts/embed-*.ts gives one module.
import { mkdirSync, writeFileSync } from 'node:fs';

/** The viewer is last, since it imports the others. */
const MODULES = ['fonts', 'shaders', 'wasm', 'viewer'];

const target = new URL('../src/generated/', import.meta.url);
mkdirSync(target, { recursive: true });
for (const name of MODULES) {
  const { moduleText }: { moduleText(): Promise<string> } = await import(`./embed-${name}.ts`);
  writeFileSync(new URL(`${name}.ts`, target), await moduleText());
}

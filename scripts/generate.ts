// Writes src/generated: what the bundles hold as text. Each scripts/embed-*.ts gives one module.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';

const target = new URL('../src/generated/', import.meta.url);
mkdirSync(target, { recursive: true });
for (const file of readdirSync(new URL('.', import.meta.url))) {
  const name = /^embed-(.+\.ts)$/.exec(file)?.[1];
  if (!name) continue;
  const { moduleText }: { moduleText(): Promise<string> } = await import(`./${file}`);
  writeFileSync(new URL(name, target), await moduleText());
}

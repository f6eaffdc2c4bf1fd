// Runs the manual's examples against the installed package: each page's in order, in an empty folder.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, interpreterOf } from './examples';
import { root, userFolder } from './installed';

const pages = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);

/** `serve` never ends and `doctor` needs an adapter. Each has tests of its own. */
const RUNNABLE = /^(?:npx )?rcbc (?!serve|doctor)(.*?)(?: +#.*)?$/gm;

const wordsOf = (line) => Array.from(line.matchAll(/"(.*?)"|'(.*?)'|\S+/g), ([all, a, b]) => a ?? b ?? all);

/** A line such as `console.log(value); // → 3` says what it prints. */
const promisedLines = (source) => Array.from(source.matchAll(/(?:\/\/|#) → (.*)/g), ([, line]) => line);

test.each(pages.filter((page) => blocksOf(page).length > 0))('the examples of %s run', async (page) => {
  const { run, command, read } = userFolder();
  let printed = '';
  // Each process rejects if it fails.
  for (const { language, shown, text } of blocksOf(page)) {
    if (shown)
      for (const line of text.trim().split(/\r?\n/))
        expect(shown === 'printed' ? printed : read(shown)).toContain(line);
    else if (language === 'sh')
      for (const [, line] of text.matchAll(RUNNABLE)) printed = await command(...wordsOf(line));
    else {
      const interpreter = interpreterOf({ language, text });
      if (!interpreter) continue;
      printed = await run(...interpreter, text);
      for (const promised of promisedLines(text)) expect(printed.split('\n'), text).toContain(promised);
    }
  }
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const links = readFileSync(join(root, page), 'utf8').matchAll(/\]\(([^)#:]*)#?([^):]*)\)/g);
  const broken = [...links].filter(([, file, anchor]) => {
    const path = file ? join(root, dirname(page), file) : join(root, page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the library's page names every option, result field and error code", () => {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  const fields = read('src/core/base/types.ts')
    .match(/interface Bicluster.*?^\}/gms)
    .join()
    .match(/(?<=^ {2})\w+(?=\??:)/gm);
  const codes = /type ErrorCode =.*?;/s.exec(read('src/core/base/errors.ts'))[0].match(/'[\w-]+'/g);
  const page = read('docs/library.md');
  expect([...fields, ...codes].filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test("the README's install lines name this version's tarball, and allow the git URL that npm 12 would refuse", () => {
  const read = (path) => readFileSync(join(root, path), 'utf8');
  const { name, version, scripts } = JSON.parse(read('package.json'));
  const lines = read('README.md').match(/^npm install [^#]*/gm);
  expect(lines.filter((line) => line.includes('.tgz'))).toEqual([
    expect.stringContaining(`${name}-${version}.tgz`),
  ]);
  expect(lines.filter((line) => line.includes('git+'))).toEqual([
    expect.stringContaining('--allow-git=root'),
  ]);
  // Every line relies on it to make dist.
  expect(scripts.prepare).toBe('npm run build');
});

// Runs the manual's examples against the installed package: each page's in order, in an empty folder.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, userFolder } from './installed';

const pages = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);

/** `serve` never ends and `doctor` needs an adapter. Each has tests of its own. */
const RUNNABLE = /^(?:npx )?rcbc (?!serve|doctor)(.*?)(?: +#.*)?$/gm;

const wordsOf = (line) => Array.from(line.matchAll(/"(.*?)"|'(.*?)'|\S+/g), ([all, a, b]) => a ?? b ?? all);

function examplesOf(page) {
  const blocks = readFileSync(join(root, page), 'utf8').matchAll(/^```(js|sh)\r?\n(.*?)^```/gms);
  return [...blocks].flatMap(([, language, text]) =>
    language === 'js' ? { source: text } : Array.from(text.matchAll(RUNNABLE), ([, line]) => ({ line })),
  );
}

/** A line such as `console.log(value); // → 3` says what it prints. */
const promisedLines = (source) => Array.from(source.matchAll(/\/\/ → (.*)/g), ([, line]) => line);

test.each(pages.filter((page) => examplesOf(page).length > 0))('the examples of %s run', async (page) => {
  const { script, command } = userFolder();
  for (const { source, line } of examplesOf(page)) {
    // Either rejects if its process fails.
    const printed = await (source ? script(source) : command(...wordsOf(line)));
    for (const promised of promisedLines(source ?? line))
      expect(printed.split('\n'), source).toContain(promised);
  }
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

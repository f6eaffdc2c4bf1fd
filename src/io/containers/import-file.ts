import { invalidFile } from '../limits';

/** Loads one of the built package's late parts. Each `copy` is a module of its own. */
export async function importFile({ href }: URL, copy = 0): Promise<unknown> {
  // Vite's development server moves a package's modules, but not the files beside them.
  const address = href.replace('/.vite/deps/', '/rcbc/dist/');
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ `${address}#${copy}`);
  } catch (cause) {
    throw invalidFile(
      `The reader for this kind of file did not load from ${address}. Copy it there from rcbc/dist/app.`,
      cause,
    );
  }
}

import { isObject, noNormalization, tiled, tilesOf } from '../../core/shared';
import { invalidFile } from '../limits';
import { type Source, withBytes } from '../stream/bytes';
import { decodeText } from '../stream/text';
import { fromEntries, fromTable } from './compact';
import { formatName, formatVersions, type SavedResult } from './format';
import { OutlineParser } from './outline';
import { fromSteps } from './steps';
import { checkSaved, isRecord } from './validate';

/**
 * Opens a result.json, gzipped or not, and checks that its parts agree. A file from a later release opens unless
 * its format version is higher.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const file = new Blob([...saveResult({ dataset, result: await bicluster(dataset.matrix) })]);
 * const { result, settings } = await openResult(file);
 */
export async function openResult(source: Source): Promise<SavedResult> {
  const document = await withBytes(source, async (bytes) => {
    // A newer file may not even parse as this version does, so its version is looked for first.
    const declared = /"rcbc-result",\s*"formatVersion":\s*(\d+)/.exec(String.fromCharCode(...bytes.start));
    if (declared) checkVersion(Number(declared[1]));
    return parse(decodeText(bytes, 'utf-8', []));
  });
  if (!isRecord(document) || document.format !== formatName) throw notAResult();
  checkVersion(document.formatVersion);

  const settings = isRecord(document.settings) ? document.settings : {};
  for (const part of [document.result, document.origin, settings.fit, settings.cuts]) restoreNonFinite(part);
  const result = isRecord(document.result)
    ? { ...laterMembers(), ...document.result, fitted: fromTable(document.result) }
    : document.result;
  const { dataset, layering, stability } = document;
  if (isRecord(dataset)) dataset.matrix = fromEntries(dataset.matrix);
  const saved = {
    dataset,
    result,
    settings,
    ...(layering !== undefined && { layering }),
    ...(stability !== undefined && { stability }),
  };
  checkSaved(saved);
  const [tiles, { normalization }] = [tilesOf(saved.result.fitted), saved.result];
  saved.result.fitted = tiles
    ? tiled({ ...tiles, normalization })
    : fromSteps(saved.result, saved.dataset.matrix);
  if (document.origin === undefined) return saved;
  const own = {
    ...saved,
    stability: undefined,
    result: isRecord(document.origin) && { ...saved.result, ...document.origin },
  };
  checkSaved(own, 'origin');
  return { ...saved, origin: own.result };
}

/** What a result from before these members existed amounts to. */
const laterMembers = () => ({
  normalization: noNormalization(),
  rowStructure: null,
  columnStructure: null,
  solved: false,
  pathSolvedFrom: null,
  samples: null,
  symmetric: false,
  barelySeen: { rows: [], columns: [] },
});

const notAResult = () =>
  invalidFile('This is not a result.json written by rcbc. To cluster a table, use rcbc fit.');

async function parse(pieces: AsyncIterable<string>): Promise<unknown> {
  const parser = new OutlineParser();
  let begun = false;
  try {
    for await (const text of pieces) {
      if (!begun && /^\s*[^\s{]/.test(text)) throw notAResult();
      begun ||= text.trim() !== '';
      parser.write(text);
    }
    return parser.finish();
  } catch (cause) {
    throw cause instanceof SyntaxError
      ? invalidFile('The saved result is damaged or cut short: it is not valid JSON of numbers.', cause)
      : cause;
  }
}

function checkVersion(version: unknown): void {
  const known = Object.values(formatVersions);
  const latest = Math.max(...known);
  if (known.includes(version as number)) return;
  throw invalidFile(
    typeof version === 'number' && version > latest
      ? `This result has format version ${version}, and this rcbc reads up to version ${latest}. Update rcbc to open it.`
      : 'The saved result is damaged: it has no valid formatVersion.',
  );
}

/** These hold the user's text, in which "Infinity" could be a name. */
const NAMING: unknown[] = ['batch', 'batches'];

function restoreNonFinite(part: unknown): void {
  if (!isObject(part) || ArrayBuffer.isView(part)) return;
  const members = part as Record<string, unknown>;
  for (const key of Array.isArray(part) ? part.keys() : Object.keys(part)) {
    const value = members[key];
    if (NAMING.includes(key)) continue;
    if (value === 'Infinity' || value === '-Infinity' || value === 'NaN') members[key] = Number(value);
    else restoreNonFinite(value);
  }
}

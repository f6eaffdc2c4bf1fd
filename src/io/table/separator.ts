import { greatest } from 'd3-array';
import { quote } from '../../core/shared';
import { blanks, FieldSplitter } from './fields';
import { isNumberInAnyStyle } from './numbers';
import { commonLength } from './rows';

// In order of preference: where two fit equally, the commas of "1,5;2,5" are decimal commas.
const separatorNames = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  [',', 'commas'],
  ['|', 'bars'],
  [blanks, 'spaces'],
]);

export const nameSeparator = (separator: string): string => separatorNames.get(separator) ?? quote(separator);

/** The separator that gives the most lines of one length, full of numbers. */
export function detectSeparator(lines: string[]): string {
  const sample = lines.filter((line) => line.trim() !== '').slice(-30);
  const trials = [...separatorNames.keys()].map((separator) => trySeparator(separator, sample));
  const [spaces] = trials.splice(-1);
  const [, semicolons, commas] = trials;
  // Split at its comma, "a;b;c;1,5" would be half numbers.
  if (semicolons.areCommasInNumbers && semicolons.agreeing >= commas.agreeing) commas.agreeing = 0;
  const best = greatest(trials, (trial) => trial.agreeing * (trial.numericShare + 0.1)) ?? spaces;
  // Names hold spaces more often than any other separator, so spaces must win clearly.
  if (spaces.agreeing > 1.5 * best.agreeing && spaces.numericShare >= best.numericShare) return blanks;
  return best.separator;
}

function trySeparator(separator: string, lines: string[]) {
  const splitter = new FieldSplitter(separator);
  const rows = lines
    .filter((line) => line.includes(separator) || (separator === blanks && line.includes('\t')))
    .map((line) => splitter.split(line) ?? [])
    .filter((cells) => cells.length > 1);
  const length = commonLength(rows);
  const agreeing = rows
    .filter((cells) => cells.length === length)
    .map((cells) => cells.slice(0, 20).map(String))
    .filter((cells) => separator === blanks || !cells.some(holdsSeveralCells));
  const cells = agreeing.flat();
  return {
    separator,
    agreeing: agreeing.length,
    areCommasInNumbers: cells.every((cell) => !cell.includes(',') || isNumberInAnyStyle(cell)),
    numericShare: cells.filter(isNumberInAnyStyle).length / Math.max(1, cells.length),
  };
}

/** The sign of a wrong separator, as when featureCounts' lists of exons are split at their semicolons. */
const holdsSeveralCells = (text: string): boolean =>
  text.includes('\t') || (/(^| )-?[\d.]+ +-?[\d.]+$/.test(text.slice(-60)) && !isNumberInAnyStyle(text));

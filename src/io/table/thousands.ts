import { quote } from '../../core/shared';
import { isNumberInAnyStyle } from './numbers';
import type { Row } from './rows';

/** Counts with points between their thousands pass for fractions, but leave every small number whole. */
export function doubtPoints(head: Row[], firstLine: number): string[] {
  let [wholes, pointed] = [0, 0];
  let first: { line: number; text: string } | undefined;
  for (const { line, cells } of head.filter((row) => row.line >= firstLine))
    for (const text of cells.slice(1).map(String)) {
      if (/^-?[1-9]\d{0,2}$/.test(text)) wholes++;
      else if (/^-?[1-9]\d{0,2}\.\d{3}$/.test(text)) {
        first ??= { line, text };
        pointed++;
      } else if (!/^-?\d+$/.test(text) && isNumberInAnyStyle(text)) return [];
    }
  if (!first || 10 * wholes < pointed) return [];
  return [
    `Line ${first.line}: the point in ${quote(first.text)} was read as a decimal mark, but could part thousands, since the other numbers are whole. If it does, give --decimal comma.`,
  ];
}

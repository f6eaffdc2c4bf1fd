import { deviation, mean } from 'd3-array';

/** Prints a Markdown table's head, and returns what prints each row, so that a long study shows its progress. */
export function startTable(title: string, heads: string[]): (cells: (string | number)[]) => void {
  const print = (cells: (string | number)[]) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  print(heads);
  print(heads.map(() => '---'));
  return print;
}

export const average = (values: number[], digits = 3): string => (mean(values) ?? Number.NaN).toFixed(digits);

export const withDeviation = (values: number[], digits = 3): string =>
  `${average(values, digits)} (${deviation(values)?.toFixed(digits)})`;

export const seconds = (value: number): string => `${Number(value.toPrecision(3))} s`;

export const ratio = (value: number): string => `${value.toFixed(value < 10 ? 1 : 0)}×`;

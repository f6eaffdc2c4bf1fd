// The doctor's findings as lines for a person.
import { formatBytes } from '../../core/shared';
import type { Adapter, Check, Timing } from './examine';

const size = ({ rows, columns }: Timing) => `${rows.toLocaleString('en')} × ${columns.toLocaleString('en')}`;
const tableRow = (cells: string[]) => cells.map((cell) => cell.padStart(18)).join('');

export function adapterLines({ name, software, limits }: Adapter): string[] {
  const kind = 'This is a software adapter. It imitates a GPU on the CPU, so its times say nothing of a GPU.';
  return [
    `Adapter: ${name}`,
    ...(software ? [`  ${kind}`] : []),
    ...Object.entries(limits).map(
      ([limit, value]) => `  ${limit}: ${limit.endsWith('Size') ? formatBytes(value) : value}`,
    ),
  ];
}

export const checkLine = ({ name, passed, detail }: Check): string =>
  `${passed ? 'ok    ' : 'FAILED'}  ${name} (${detail})`;

export function timingHeader(adapter: Adapter | null): string[] {
  const columns = adapter ? [adapter.software ? 'software adapter' : 'GPU', 'agreement (ARI)'] : [];
  return ['Seconds for one automatic fit of a simulated matrix:', tableRow(['size', 'CPU', ...columns])];
}

export function timingLine(timing: Timing): string {
  const { cpuSeconds, adapterSeconds, agreement, failure } = timing;
  const figures = [cpuSeconds, adapterSeconds, agreement].flatMap((figure) => figure?.toFixed(3) ?? []);
  return tableRow([size(timing), ...figures]) + (failure ? `  ${failure}` : '');
}

/** The GPU pays from the first size after which it always wins. */
export function advice(
  adapter: Adapter | null,
  passed: boolean,
  timings: Timing[],
  startUp: number | null,
): string {
  if (!passed)
    return 'A check failed. If only the GPU did, pass --backend cpu, and please report these lines.';
  if (!adapter) return 'Fits run on the CPU, which needs nothing more.';
  if (adapter.software) return 'Fits run on the CPU. The software adapter is used only with --backend gpu.';
  const both = timings.filter(({ adapterSeconds }) => adapterSeconds !== null);
  const firstWin = (extra: number): Timing | undefined =>
    both[
      both.findLastIndex(({ cpuSeconds, adapterSeconds }) => Number(adapterSeconds) + extra >= cpuSeconds) + 1
    ];
  const [warm, cold] = [firstWin(0), firstWin(startUp ?? 0)];
  if (!warm) return 'The GPU was not ahead at the largest size tried. Pass --backend cpu up to that size.';
  const counted = cold ? `from ${size(cold)}` : 'at no size tried';
  return `The GPU is faster from ${size(warm)}, and ${counted} if its start-up is counted. Choose with --backend.`;
}

// The doctor's findings as lines for a person.
import { formatBytes } from '../../core/shared';
import type { Adapter, Check, Timing, Work } from './examine';

const WORK_NAMES: Record<Work, string> = { fit: 'automatic fit', solve: 'whole solve', path: 'path' };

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

const deviceOf = ({ software }: Adapter): string => (software ? 'software adapter' : 'GPU');

export function timingHeader(adapter: Adapter | null, work: Work = 'fit'): string[] {
  const columns = adapter ? [deviceOf(adapter), 'agreement (ARI)'] : [];
  return [
    `Seconds for one ${WORK_NAMES[work]} of a simulated matrix:`,
    tableRow(['size', 'CPU', ...columns]),
  ];
}

export function timingLine(timing: Timing): string {
  const { cpuSeconds, adapterSeconds, agreement, failure } = timing;
  const figures = [cpuSeconds, adapterSeconds, agreement].flatMap((figure) => figure?.toFixed(3) ?? []);
  return tableRow([size(timing), ...figures]) + (failure ? `  ${failure}` : '');
}

/** Markdown that says by itself what was timed, and on what. */
export function reportLines(machine: string, adapter: Adapter, timings: Record<Work, Timing[]>): string[] {
  const device = deviceOf(adapter);
  const header = ['work', 'size', 'CPU, s', `${device}, s`, `CPU over ${device}`, 'agreement (ARI)'];
  const rows = Object.entries(timings).flatMap(([work, list]) =>
    list.map((timing) => {
      const { cpuSeconds, adapterSeconds, agreement, failure } = timing;
      const figures =
        adapterSeconds === null
          ? [`failed: ${failure}`, '', '']
          : [adapterSeconds.toFixed(3), (cpuSeconds / adapterSeconds).toFixed(2), `${agreement?.toFixed(3)}`];
      return [WORK_NAMES[work as Work], size(timing), cpuSeconds.toFixed(3), ...figures];
    }),
  );
  const table = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return [`${machine}. The ${device}: ${adapter.name}.`, '', ...table];
}

/** The GPU pays from the first size after which it always wins. */
function firstWin(timings: Timing[], startUp = 0): Timing | undefined {
  const both = timings.filter(({ adapterSeconds }) => adapterSeconds !== null);
  return both[
    both.findLastIndex(({ cpuSeconds, adapterSeconds }) => Number(adapterSeconds) + startUp >= cpuSeconds) + 1
  ];
}

/** For the work that `advice`, which is about automatic fits, leaves out. */
export function solverAdvice(times: Record<'solve' | 'path', Timing[]>): string {
  const [solve, path] = [times.solve, times.path]
    .map((timings) => firstWin(timings))
    .map((win) => (win ? `from ${size(win)}` : 'at no size tried'));
  return `That is for automatic fits. In a whole solve the GPU is faster ${solve}, and on a path ${path}.`;
}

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
  const [warm, cold] = [firstWin(timings), firstWin(timings, startUp ?? 0)];
  if (!warm) return 'The GPU was not ahead at the largest size tried. Pass --backend cpu up to that size.';
  const counted = cold ? `from ${size(cold)}` : 'at no size tried';
  return `The GPU is faster from ${size(warm)}, and ${counted} if its start-up is counted. Choose with --backend.`;
}

// Runs a kernel's tasks on whichever threads are free. A task's work depends on its number alone, so results do
// not depend on the threads.
import { handOver, residualSums, reweighCells, startCells, updateCells } from './cells';
import { reweighEdges, shrinkEdges, sumDegrees, updateColumnEdges, updateRowEdges } from './edges';
import { Control, Field, Kernel } from './fields';
import { advanceGradient, applySystem, startGradient } from './gradient';
import { nearest } from './neighbors';
import { multiply } from './products';
import { fillBlocks, pullByTable, pullCells } from './pulls';
import { REAL, word } from './simd';
import { tallyColumns, tallyRows } from './tallies';

const UNCLAIMED: usize = Control.unclaimed * 4;
const FINISHED: usize = Control.finished * 4;
const KERNEL: usize = Control.kernel * 4;
const CONTEXT: usize = Control.context * 4;
const WARMED: usize = Control.warmed * 4;
const WANTED: usize = Control.wanted * 4;

/** Kernels follow each other within microseconds, and waking a sleeping thread takes far longer. */
const SPINS = 50_000;

/** The kernels that only the f32 build has. */
function runSingleTask(kernel: Kernel, context: usize, task: usize): void {
  if (kernel === Kernel.multiply) multiply(context, task);
  else if (kernel === Kernel.fillBlocks) fillBlocks(context, task);
  else if (kernel === Kernel.pullCells) pullCells(context, task);
  else if (kernel === Kernel.pullByTable) pullByTable(context, task);
  else if (kernel === Kernel.tallyRows) tallyRows(context, task);
  else if (kernel === Kernel.tallyColumns) tallyColumns(context, task);
  else nearest(context, task);
}

function runTask(kernel: Kernel, context: usize, task: usize): void {
  if (kernel === Kernel.startCells) startCells(context, task);
  else if (kernel === Kernel.reweighCells) reweighCells(context, task);
  else if (kernel === Kernel.handOver) handOver(context, task);
  else if (kernel === Kernel.residualSums) residualSums(context, task);
  else if (kernel === Kernel.shrinkEdges) shrinkEdges(context, task);
  else if (kernel === Kernel.reweighEdges) reweighEdges(context, task);
  else if (kernel === Kernel.sumDegrees) sumDegrees(context, task);
  else if (kernel === Kernel.startGradient) startGradient(context, task);
  else if (kernel === Kernel.applySystem) applySystem(context, task);
  else if (kernel === Kernel.advanceGradient) advanceGradient(context, task);
  else if (kernel === Kernel.startEdges || kernel === Kernel.updateSplits) {
    if (kernel === Kernel.updateSplits) updateCells(context, task);
    updateColumnEdges(context, task);
    updateRowEdges(context, task);
  } else if (REAL === 4) runSingleTask(kernel, context, task);
}

function drain(): void {
  for (let left = atomic.load<i32>(UNCLAIMED); left > 0; left = atomic.load<i32>(UNCLAIMED)) {
    if (atomic.cmpxchg<i32>(UNCLAIMED, left, left - 1) !== left) continue;
    // Read after the claim: the kernel cannot change while one of its tasks is unfinished.
    const context = atomic.load<u32>(CONTEXT);
    runTask(atomic.load<i32>(KERNEL), context, word(context, Field.tasks) - left);
    atomic.add<i32>(FINISHED, 1);
  }
}

export function run(kernel: Kernel, context: usize): void {
  const tasks = word(context, Field.tasks) as i32;
  atomic.store<i32>(KERNEL, kernel);
  atomic.store<u32>(CONTEXT, context as u32);
  atomic.store<i32>(FINISHED, 0);
  atomic.store<i32>(UNCLAIMED, tasks);
  if (tasks > 1) atomic.notify(UNCLAIMED, tasks - 1);
  drain();
  // A page's main thread may not sleep, and the wait is at most one task long.
  while (atomic.load<i32>(FINISHED) < tasks) {}
}

/** The system makes a page when it is first touched, which can take longer than a kernel's work on it. */
function warmNextPage(): void {
  const page = atomic.load<u32>(WARMED);
  if (page >= atomic.load<u32>(WANTED) || atomic.cmpxchg<u32>(WARMED, page, page + 1) !== page) return;
  for (let at: usize = 0; at < 65_536; at += 4096) atomic.add<i32>(page * 65_536 + at, 0);
}

/** A helper thread's life. A negative count of unclaimed tasks ends it. */
export function serve(): void {
  for (let idle = 0; atomic.load<i32>(UNCLAIMED) >= 0; idle++) {
    if (atomic.load<i32>(UNCLAIMED) > 0) {
      drain();
      idle = 0;
    } else if (atomic.load<u32>(WARMED) < atomic.load<u32>(WANTED)) {
      warmNextPage();
    } else if (idle > SPINS) {
      atomic.wait<i32>(UNCLAIMED, 0, -1);
    }
  }
}

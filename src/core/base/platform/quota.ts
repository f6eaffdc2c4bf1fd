// A container's share of the CPU. Node 20's `availableParallelism` counts the cores that it may run on, and no more.
import { readFileSync } from 'node:fs';

const CGROUPS = '/sys/fs/cgroup';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** No limit is written "max" in version 2 of cgroups, and -1 in version 1. */
function quotaOf(group: string, version: 1 | 2): number {
  const [time, period] =
    version === 2
      ? read(`${CGROUPS}${group}/cpu.max`).split(' ')
      : ['quota', 'period'].map((name) => read(`${CGROUPS}/cpu${group}/cpu.cfs_${name}_us`));
  const cores = Number(time) / Number(period);
  return cores > 0 ? cores : Number.POSITIVE_INFINITY;
}

/** The cores' worth of time that Linux allows this process, or infinity. */
export function cpuQuota(): number {
  let least = Number.POSITIVE_INFINITY;
  for (const [, controllers, path] of read('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    if (controllers && !controllers.split(',').includes('cpu')) continue;
    // Each group above limits it too, and a container may be shown its own group as the root.
    for (const names = path.split('/'); names.length > 0; names.pop())
      least = Math.min(least, quotaOf(names.join('/'), controllers ? 1 : 2));
  }
  return least;
}

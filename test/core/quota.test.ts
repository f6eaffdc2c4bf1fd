// The threads of a machine of 64 cores, under stand-ins for Linux's files.
import { normalize } from 'node:path/posix';
import { expect, test, vi } from 'vitest';

const ROOT = '/sys/fs/cgroup';
const inGroups = (lines) => ({ '/proc/self/cgroup': `${lines.join('\n')}\n` });
const version1 = (group, quota) => ({
  [`${ROOT}/${group}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${ROOT}/${group}/cpu.cfs_period_us`]: '100000\n',
});
const version2 = (limit) => ({ ...inGroups(['0::/']), [`${ROOT}/cpu.max`]: `${limit}\n` });

test.runIf(process.platform === 'linux').each([
  ['no cgroups', 64, {}],
  ['no limit', 64, version2('max 100000')],
  ['a limit of 4 cores', 4, version2('200000 50000')],
  ['2.5 cores', 2, version2('250000 100000')],
  ['a tenth of a core', 1, version2('10000 100000')],
  ['more than the machine has', 64, version2('9000000 100000')],
  ['a file that makes no sense', 64, version2('some')],
  [
    'a lower limit on a group above',
    3,
    {
      ...inGroups(['0::/pods/pod:1/box']),
      [`${ROOT}/pods/pod:1/cpu.max`]: '300000 100000\n',
      [`${ROOT}/pods/pod:1/box/cpu.max`]: '800000 100000\n',
    },
  ],
  ['version 1 and no limit', 64, { ...inGroups(['1:cpu:/', '0::/']), ...version1('cpu', -1) }],
  [
    "version 1, with the container's group as the root",
    2,
    {
      ...inGroups(['5:cpuset:/other', '4:cpu,cpuacct:/docker/abc']),
      ...version1('cpu', 200_000),
      ...version1('cpu/other', 100_000),
    },
  ],
])('with %s a fit takes at most %d threads', async (_, threads, files) => {
  vi.resetModules();
  vi.doMock('node:os', () => ({ availableParallelism: () => 64 }));
  vi.doMock('node:fs', () => ({
    readFileSync(path) {
      if (normalize(path) in files) return files[normalize(path)];
      throw new Error('ENOENT');
    },
  }));
  expect((await import('../../src/core/base/platform/node')).threadCount()).toBe(threads);
});

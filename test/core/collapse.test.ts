// The solve with the shorter axis collapsed, against the whole problem solved in f64.
import { transpose } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { bicluster } from '../../src/core';
import { RcbcError } from '../../src/core/base/errors';
import { runPipeline } from '../../src/core/bicluster';
import { buildModel } from '../../src/core/graph/model';
import { Job } from '../../src/core/input/job';
import { toMatrix } from '../../src/core/input/matrix';
import { toSettings } from '../../src/core/input/options';
import { toPartition } from '../../src/core/math/partition';
import { toSubject } from '../../src/core/pilot/subject';
import { solveInGroups } from '../../src/core/solve/collapse/collapse';
import { toFitted } from '../../src/core/solve/fitted';
import { cpu, openGpu } from '../backend/backends';
import { newDevice } from '../backend/devices';
import { expectCellsWithin, groupings, NOISES, normals, planted, toRows, withGaps } from './matrices';

const { device } = await newDevice();
const settings = toSettings({});

describe.each([
  ['cpu', () => cpu],
  ['gpu', () => openGpu(device)],
])('on the %s', (_, open) => {
  // Clusters of 4 have edges to each other.
  const { x: tall, columnLabels } = planted({
    rows: [40, 30, 20],
    columns: [4, 9, 12],
    noise: NOISES.cauchy,
  });

  async function inGroups(x, lambda, labels = columnLabels) {
    const backend = await open();
    const model = await buildModel(backend, toSubject(backend, toMatrix(x), settings), settings);
    const found = await solveInGroups(
      { backend, model, settings, onResidual() {} },
      lambda,
      toPartition(labels),
    );
    await model.release();
    return found && toRows(toFitted(found.blocks, model.matrix, found.scaled, found.tau));
  }

  test.each([
    ['a tall matrix', tall],
    ['a wide one with gaps', transpose(withGaps(tall, 0.2))],
  ])("the true groups give the whole problem's solution of %s", async (_, x) => {
    const { fitted } = await bicluster(x, { lambda: 1.5, tolerance: 1e-8 });
    expectCellsWithin(await inGroups(x, 1.5), toRows(fitted), 0.01);
  });

  test('groups that have not fused yet, or that join two clusters, are found out', async () => {
    expect(await inGroups(tall, 0.15)).toBeUndefined();
    expect(
      await inGroups(
        tall,
        1.5,
        columnLabels.map((label) => Math.min(label, 1)),
      ),
    ).toBeUndefined();
  });
});

describe('a large fit', () => {
  /** A backend with no room for the whole problem. */
  const fitCramped = (x, options, isTooLarge = ({ data }) => data.length >= 200_000) => {
    const solver = (problem) =>
      isTooLarge(problem.cells)
        ? Promise.reject(new RcbcError('too-large', 'No room.'))
        : cpu.solver(problem);
    return runPipeline({ ...cpu, solver }, toMatrix(x), toSettings(options), new Job());
  };

  test('of a checkerboard collapses, reaches the minimum, and is given again by its λ', async () => {
    const truth = planted({ rows: [2000, 1500, 1500], columns: [14, 14, 12], noise: NOISES.cauchy });
    const fit = await fitCramped(truth.x, {});
    expect(fit).toMatchObject({ converged: true, warnings: [] });
    expect(groupings(fit)).toEqual(groupings(truth));
    const { lambda } = fit;
    expect(
      Buffer.compare(
        ...[fit, await bicluster(truth.x, { lambda })].map(
          ({ fitted }) => new Uint8Array(fitted.data.buffer),
        ),
      ),
    ).toBe(0);
    const whole = await bicluster(truth.x, { lambda, tolerance: 1e-6 });
    expect(fit.objective / whole.objective).toBeCloseTo(1, 6);
  });

  test('of a cloud that has no room takes a larger λ and says so, unless λ was given', async () => {
    const normal = normals(1);
    const loadings = Array.from({ length: 40 }, () => [normal(), normal()]);
    const x = Array.from({ length: 5000 }, () => [normal(), normal()]).map(([a, b]) =>
      loadings.map(([c, d]) => a * c + b * d + normal()),
    );
    const [roomy, cramped] = [await bicluster(x), await fitCramped(x, {})];
    expect(cramped).toMatchObject({
      converged: true,
      rowLabels: roomy.rowLabels,
      columnLabels: roomy.columnLabels,
    });
    expect(cramped.lambda).toBeGreaterThan(roomy.lambda);
    expect(cramped.warnings.join()).toMatch(/needs more memory than there is, so the fit is at λ = /);
    await expect(fitCramped(x, { lambda: roomy.lambda })).rejects.toMatchObject({ code: 'too-large' });
  });

  test('that has no room for any solve keeps its clusters, with the data as its fit', async () => {
    const truth = planted({ rows: [2000, 1500, 1500], columns: [14, 14, 12], noise: NOISES.cauchy });
    const fit = await fitCramped(truth.x, {}, ({ rows }) => rows === 5000);
    expect(groupings(fit)).toEqual(groupings(truth));
    expect([fit.lambda, fit.objective]).toEqual([0, 0]);
    expect(fit.warnings.join()).toContain('is the data itself');
    expect(Array.from(fit.fitted.data.subarray(0, 40))).toEqual(Array.from(truth.x[0]));
  });
});

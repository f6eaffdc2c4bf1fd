import { expect, test } from 'vitest';
import { withDefaultNormalize } from '../../src/io/fit-defaults';

test.each([
  [{}, {}, 'auto'],
  [{ lambda: 'cv', tau: 'auto', weights: 'auto', rowClusters: 3 }, { transpose: true, top: 5 }, 'auto'],
  [{}, { log: true }, undefined],
  [{}, { scale: 'rows' }, undefined],
  [{ lambda: 0 }, {}, undefined],
  [{ tau: Number.POSITIVE_INFINITY }, {}, undefined],
  [{ weights: 'paper' }, {}, undefined],
  [{ weights: { rowEdges: [] } }, {}, undefined],
  [{ preset: 'paper' }, {}, undefined],
  [{ normalize: 'none' }, {}, 'none'],
  [{ normalize: 'auto', lambda: 2 }, { log: true }, 'auto'],
])('the fit %j after %j is normalised by %s', (fit, prepare, normalize) => {
  expect(withDefaultNormalize(fit, prepare)).toEqual({ ...fit, normalize });
});

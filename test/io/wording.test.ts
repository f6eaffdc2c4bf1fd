import { expect, test } from 'vitest';
import { asFlag, inDialect, withNames } from '../../src/io/wording';
import { inControls } from '../../src/web/ui/dialect';

test.each([
  [
    "set tau: 'auto' and validation: 'robust'.",
    'set --tau auto and --validation robust.',
    'set Options › τ, Huber bend: auto and Options › Validation: Robust.',
  ],
  [
    "Take a larger lambda, or method 'joint'.",
    'Take a larger --lambda, or --method joint.',
    'Take a larger Options › λ, fusion, or Options › Solver: Joint.',
  ],
  [
    '--missing="<1" reads it, and --exclude 4 takes it out.',
    undefined,
    'Reading › Missing: "<1" reads it, and Reading › Exclude: 4 takes it out.',
  ],
  [
    'Give --decimal comma. --top keeps fewer.',
    undefined,
    'Give Reading › Decimal: Comma. Preparation › Keep top rows keeps fewer.',
  ],
  [`Row "--top tau: 'auto'" is odd.`, undefined, undefined],
])('%s', (message, inCommand = message, inApp = message) => {
  expect([inDialect(message, asFlag), inControls(message)]).toEqual([inCommand, inApp]);
});

test('indices become names, once', () => {
  const names = { rowNames: ['a', '7', 'c'], columnNames: [] };
  const named = withNames('9 rows are constant (indices 1, 2, …, counting from 0).', names);
  expect([named, withNames(named, names)]).toEqual(Array(2).fill('9 rows are constant ("7", "c", …).'));
});

import { expect, test } from 'vitest';
import { inControls } from '../../src/web/ui/dialect';

test.each([
  ['as chosen genes may, set keepDepths: true.', 'as chosen genes may, set Options › Depths: Keep.'],
  ['Option batch is "donor", but', 'Options › Batch is "donor", but'],
  ['read it as missing: --missing 999.', 'read it as missing: Reading › Missing: 999.'],
  ['read it as missing: --missing=-999.', 'read it as missing: Reading › Missing: -999.'],
  ['with --drop-rows, or', 'with Reading › Drop rows, or'],
  [
    "with --exclude, or set normalize: 'scale-columns'.",
    'with Reading › Exclude, or set Options › Normalise: Scale columns.',
  ],
  ['Option orderColumnsBy has "week"', 'Figure › Order columns by has "week"'],
  ['use --barely-seen.', 'use the tick below the heatmap.'],
])('%s', (message, spoken) => {
  expect(inControls(message)).toBe(spoken);
});

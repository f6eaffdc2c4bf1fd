import { checkOptions } from '../../core/shared';
import { viewerScript, viewerStyle } from '../../generated/viewer';
import { describeNormalization, describeSetAside } from '../../io/describe-fit';
import type { describeMethods } from '../../io/describe-methods';
import { describeHeldOut } from '../../io/describe-ratings';
import { withCommas } from '../../io/phrases';
import type { SavedResult } from '../../io/saved/format';
import { unmoved } from '../../io/saved/origin';
import { escapeMarkup, formatNumber } from '../format';
import { checkAnalysis, checkNamed, type ReportOptions, reportRules } from '../options';
import { type Payload, payloadId, toPayload } from './payload';

/** The run's `settings` make the methods paragraph complete. */
type Reportable = Parameters<typeof describeMethods>[0] & Pick<SavedResult, 'origin'>;

// The page can run its own script and nothing more, so it cannot reach the network.
const policy =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/**
 * One HTML file that needs no network: the heatmap with zoom, values on hover and name search, each cluster's
 * members, confidence and markers, the outliers, the λ path or cross-validation curve, and a methods paragraph.
 *
 * @example
 * const { dataset } = await readDataset('gene,a,b\nTP53,1,2\nMYC,3,4\n');
 * const result = await bicluster(dataset.matrix);
 * const html = reportHtml({ dataset, result }, { title: 'Two genes' });
 */
export function reportHtml(analysis: Reportable, options: ReportOptions = {}): string {
  const { settings = {}, ...named } = checkAnalysis(analysis);
  return reportWith({ ...named, settings }, options, ({ result }) => result.warnings);
}

/** With a result's warnings in other words. */
export function reportWith(
  saved: SavedResult,
  options: ReportOptions,
  warningsOf: (saved: SavedResult) => string[],
): string {
  checkNamed(saved.dataset, checkOptions(options, reportRules));
  const payload = toPayload(saved, options, warningsOf);
  // A result that an earlier release returned lacks both.
  const { normalization, barelySeen = { rows: [], columns: [] } } = unmoved(saved).result;
  const notes = [
    ...describeNormalization(normalization),
    ...describeHeldOut(saved.result),
    ...describeSetAside({ ...unmoved(saved).result, barelySeen }),
    ...storageNotes(payload),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${escapeMarkup(options.title || 'Biclusters')}</title>
<link rel="icon" href="data:,">
<style>${viewerStyle}</style>
</head>
<body>
<main><noscript>This report is drawn by a script inside the file. Allow JavaScript to see it.</noscript></main>
<footer class="hint">${escapeMarkup(notes.join(' '))}</footer>
<script type="application/json" id="${payloadId}">${JSON.stringify(payload).replaceAll('<', '\\u003c')}</script>
<script>${viewerScript}</script>
</body>
</html>
`;
}

function storageNotes({ isPooled, layers }: Payload): string[] {
  const [{ data }] = layers;
  if (isPooled) {
    const shape = `${withCommas(data.rows)} × ${withCommas(data.columns)}`;
    return [
      `To keep this file small, neighbouring entries are held to the colour scale and averaged down to ${shape} values.`,
    ];
  }
  if (data.step === 0) return [];
  const steps = layers.map(({ transform, data }) => ({ step: formatNumber(data.step), transform }));
  const rounding = steps.every(({ step }) => step === steps[0].step)
    ? steps[0].step
    : steps
        .map(({ step, transform }) => `${step} ${transform ? 'when normalised' : 'in their own units'}`)
        .join(', and ');
  return [`To keep this file small, values are rounded to the nearest ${rounding}.`];
}

import { RcbcError } from '../../core/shared';
import type { ReportOptions } from '../options';
import { reportHtml } from './html';

/**
 * Fills an element with the viewer of {@link reportHtml}, in place of its children. It is in a frame, so its styles and the
 * page's do not mix. It is as high as the element, and at least 600 pixels.
 *
 * @example
 * const matrix = [[9, 8, 1, 0], [1, 0, 7, 8], [8, 9, 0, 1]];
 * mountViewer(document.querySelector('#viewer'), { dataset: { matrix }, result: await bicluster(matrix) });
 */
export function mountViewer(
  element: { replaceChildren(): void },
  analysis: Parameters<typeof reportHtml>[0],
  options: ReportOptions = {},
): void {
  if (typeof Element === 'undefined' || !(element instanceof Element))
    throw new RcbcError(
      'invalid-option',
      'mountViewer needs an element of a page. Elsewhere, use reportHtml.',
    );
  const frame = document.createElement('iframe');
  Object.assign(frame, { title: options.title ?? 'Biclusters', srcdoc: reportHtml(analysis, options) });
  Object.assign(frame.style, {
    display: 'block',
    width: '100%',
    height: '100%',
    minHeight: '600px',
    border: '0',
  });
  element.replaceChildren(frame);
}

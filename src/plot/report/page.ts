// The script inside report.html. scripts/embed-viewer.ts bundles it.

import { type CutOptions, cut } from '../../core/shared';
import { type Findings, findingsOf } from '../../io/findings';
import { isOfRatings } from '../../io/ratings';
import { withNames } from '../../io/wording';
import type { Clustering } from '../figure/figure';
import { followSystemTheme } from '../viewer/appearance';
import type { Moved } from '../viewer/subject';
import { changed, clustersKey, placeKey, type View } from '../viewer/view';
import { Viewer } from '../viewer/viewer';
import { unpackMatrix } from './packing';
import { fromPayload, type Payload, payloadId, unpackJson } from './payload';
import { tablesCard } from './tables-card';

const ESTIMATED =
  'The confidence, markers and outliers of this cut are estimates, from the rounded values in the units that were fitted.';

const payload: Payload = JSON.parse(document.getElementById(payloadId)?.textContent ?? '');
const { opening, isPooled } = payload;
const layers = fromPayload(payload);
const isExact = !isPooled && payload.layers.every(({ data }) => data.step === 0);
const solvedAt = opening?.layers[0].fitted && opening.at.lambda;

/** What the report opens on, in each set of units. */
const opened = opening?.layers.map(
  ({ fitted, blocks }, at): Moved => ({
    result: { ...layers[at].result, ...unpackJson<object>(opening.result), blocks: unpackMatrix(blocks) },
    fitted: fitted ? { matrix: unpackMatrix(fitted) } : layers[at].fitted,
    groups: opening.groups,
  }),
);

/** What came with the report, for each set of clusters that it was made with. */
const told = new Map<string, Pick<Payload, 'findings' | 'stability'>>([
  [clustersKey(layers[0].result), payload],
]);
if (opening && opened) told.set(clustersKey(opened[0].result), opening);

const hasAnswers = (result: Clustering): boolean => isExact || told.has(clustersKey(result));
const isOpening = (at: CutOptions): boolean =>
  opening !== undefined &&
  (placeKey(at) === placeKey(opening.at) ||
    (solvedAt !== undefined && placeKey(at) === placeKey({ lambda: solvedAt })));

function cutOf({ result, fitted }: Moved, layer: number, at: CutOptions): Clustering {
  return cut({ ...result, fitted: fitted.matrix }, layers[layer].data.matrix, at);
}

const subjects = layers.map((subject, layer) => {
  async function move(at: CutOptions): Promise<Moved> {
    if (opened && isOpening(at)) return opened[layer];
    const { lambda, ...counts } = at;
    const isSolved = opened && lambda !== undefined && lambda === solvedAt;
    const from: Moved = isSolved ? opened[layer] : subject;
    const result = cutOf(from, layer, isSolved ? counts : at);
    return {
      ...from,
      result: hasAnswers(result) ? result : { ...result, warnings: [...result.warnings, ESTIMATED] },
    };
  }
  return { ...subject, move: isPooled ? null : move };
});

/** Rounding keeps too little of the original values to normalise them again, unless they are ratings. */
const explainsOriginal = isExact || layers.some(({ result }) => isOfRatings(result));
const explaining = Math.max(
  0,
  layers.findIndex(({ transform }) => Boolean(transform) !== explainsOriginal),
);

async function explain(result: Clustering): Promise<Findings> {
  const known = told.get(clustersKey(result));
  if (known) return unpackJson(known.findings);
  const { data, result: own } = layers[explaining];
  const counts = {
    rowClusters: own.rowTree ? result.blocks.rows : undefined,
    columnClusters: own.columnTree ? result.blocks.columns : undefined,
  };
  return findingsOf({ dataset: data, result: cutOf(layers[explaining], explaining, counts) });
}

followSystemTheme();
let view: View = { at: opening?.at ?? {}, figure: payload.style };
const viewer: Viewer = new Viewer(subjects, {
  ask(change) {
    view = changed(view, change);
    viewer.show(view);
  },
  solves: false,
  solvedAt,
  openedAt: opening?.at.lambda,
  home: payload.isMoved ? 'the saved result' : 'the fit',
  findings: unpackJson(payload.findings),
  divisible: payload.divisible,
  tiles: payload.layering?.tiles?.map(unpackMatrix),
  explain,
  stabilities: new Map([...told].flatMap(([key, { stability }]) => (stability ? [[key, stability]] : []))),
  methods: () => (opening && isOpening(viewer.screen.view.at) ? opening : payload).methods,
  caveat: (at) =>
    Object.keys(at).length === 0 || isOpening(at) ? '' : 'This describes the fit, and not the cut on screen.',
  speak: (warning) => withNames(warning, payload.dataset),
});
viewer.show(view);
viewer.addCard(tablesCard(viewer, (result) => (hasAnswers(result) ? explain(result) : null)));
document.querySelector('main')?.append(viewer.element);

// The script inside report.html. scripts/embed-viewer.ts bundles it.

import type { CutOptions } from '../../core/shared';
import { cut } from '../../core/shared';
import { findingsOf } from '../../io/findings';
import { withNames } from '../../io/wording';
import { followSystemTheme } from '../viewer/appearance';
import { Viewer } from '../viewer/viewer';
import { fromPayload, type Payload, payloadId, unpackJson } from './payload';
import { tablesCard } from './tables-card';

const payload: Payload = JSON.parse(document.getElementById(payloadId)?.textContent ?? '');
const subjects = fromPayload(payload).map((subject) => {
  const { result, data, fitted, isPooled } = subject;
  const move = async (options: CutOptions) => ({
    result: cut({ ...result, fitted: fitted.matrix }, data.matrix, options),
    fitted,
  });
  return { ...subject, move: isPooled ? null : move };
});

const [{ result, data, fitted }] = subjects.filter(({ transform }) => !transform);
const isExact = !payload.isPooled && payload.layers.every(({ data }) => data.step === 0);

const explain = async (options: CutOptions) =>
  findingsOf({ dataset: data, result: cut({ ...result, fitted: fitted.matrix }, data.matrix, options) });

followSystemTheme();
const viewer = new Viewer(subjects, {
  title: document.title,
  style: payload.style,
  findings: unpackJson(payload.findings),
  methods: payload.methods,
  stability: payload.stability,
  divisible: payload.divisible,
  solves: false,
  explain: isExact ? explain : null,
  speak: (warning) => withNames(warning, payload.dataset),
});
viewer.addCard(tablesCard(viewer));
document.querySelector('main')?.append(viewer.element);

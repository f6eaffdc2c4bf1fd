// The script inside report.html. scripts/embed-viewer.ts bundles it.

import type { CutOptions } from '../../core/shared';
import { cut } from '../../core/shared';
import { followSystemTheme } from '../viewer/appearance';
import { Viewer } from '../viewer/viewer';
import { fromPayload, type Payload, payloadId } from './payload';

const payload: Payload = JSON.parse(document.getElementById(payloadId)?.textContent ?? '');
const subjects = fromPayload(payload).map((subject) => {
  const { result, data, fitted, isPooled } = subject;
  const recut = async (options: CutOptions) =>
    cut({ ...result, fitted: fitted.matrix }, data.matrix, options);
  return { ...subject, recut: isPooled ? null : recut };
});

followSystemTheme();
document.querySelector('main')?.append(new Viewer(subjects, document.title).element);

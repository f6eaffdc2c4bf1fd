// The script inside report.html. scripts/embed-viewer.ts bundles it.

import type { CutOptions } from '../../core/shared';
import { cut } from '../../core/shared';
import { followSystemTheme } from '../viewer/appearance';
import { Viewer } from '../viewer/viewer';
import { fromPayload, type Payload, payloadId } from './payload';

const payload: Payload = JSON.parse(document.getElementById(payloadId)?.textContent ?? '');
const subject = fromPayload(payload);
const { result, data, fitted } = subject;
const recut = async (options: CutOptions) => cut({ ...result, fitted: fitted.matrix }, data.matrix, options);

followSystemTheme();
const viewer = new Viewer({ ...subject, recut: subject.isPooled ? null : recut }, document.title);
document.querySelector('main')?.append(viewer.element);

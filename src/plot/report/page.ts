// The script inside report.html. scripts/embed-viewer.ts bundles it.
import { followSystemTheme } from '../viewer/appearance';
import { Viewer } from '../viewer/viewer';
import { fromPayload, type Payload, payloadId } from './payload';

const payload: Payload = JSON.parse(document.getElementById(payloadId)?.textContent ?? '');
const subject = fromPayload(payload);

followSystemTheme();
document.querySelector('main')?.append(new Viewer({ ...subject, recut: null }, document.title).element);

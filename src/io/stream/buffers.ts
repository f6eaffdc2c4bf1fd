import { sum } from 'd3-array';
import { allocateBytes } from '../limits';

export const totalLength = (parts: Uint8Array[]): number => sum(parts, (part) => part.length);

export function concatenate(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = allocateBytes(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

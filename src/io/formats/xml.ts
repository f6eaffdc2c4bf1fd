import { SaxesParser } from 'saxes';
import { RcbcError } from '../../core/shared';
import { invalidFile } from '../limits';
import { chunkLength } from '../stream/bytes';

/** Names come without their namespace prefix, which differs between writers. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  /** `text` is what stood since the last tag. */
  close?(name: string, text: string): void;
}

/** Parses a piece at each step, so that the caller can take results as they come. */
export function* parseXmlInSteps(bytes: Uint8Array, visitor: XmlVisitor): Generator<void> {
  const parser = new SaxesParser();
  const local = (name: string) => name.slice(name.indexOf(':') + 1);
  let text = '';
  const addText = (more: string) => {
    text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    visitor.open?.(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => visitor.close?.(local(name), text));

  const decoder = new TextDecoder();
  for (let at = 0; at < bytes.length; at += chunkLength) {
    try {
      parser.write(decoder.decode(bytes.subarray(at, at + chunkLength), { stream: true }));
      if (at + chunkLength >= bytes.length) parser.close();
    } catch (cause) {
      throw cause instanceof RcbcError
        ? cause
        : invalidFile('The workbook is damaged: its XML cannot be read.', cause);
    }
    yield;
  }
}

/** An absent part is an empty one. */
export function parseXml(bytes: Uint8Array | undefined, visitor: XmlVisitor): void {
  if (bytes) Array.from(parseXmlInSteps(bytes, visitor));
}

// The parts of an xlsx file that its sheets refer to.
import { checkLimit, limits } from '../limits';
import type { Archive } from '../stream/zip';
import { parseXml, type XmlVisitor } from './xml';

export interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  sharedStrings: string[];
  /** For each cell style, whether it shows a number as a date or a time. */
  dateStyles: boolean[];
  /** The time of day 0, in milliseconds. */
  epoch: number;
}

export function readWorkbook(archive: Archive, folder: string): Workbook {
  const parts = new Map<string, { type: string; path: string }>();
  parseXml(archive.extract(`${folder}_rels/workbook.xml.rels`), {
    open(name, { Id, Type = '', Target = '' }) {
      if (name === 'Relationship')
        parts.set(Id, { type: Type, path: Target.startsWith('/') ? Target.slice(1) : folder + Target });
    },
  });
  const extract = (type: string) =>
    archive.extract([...parts.values()].find((part) => part.type.endsWith(type))?.path ?? '');

  const sheets: Sheet[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  parseXml(archive.extract(`${folder}workbook.xml`), {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904)) epoch = Date.UTC(1904, 0, 1);
      if (name !== 'sheet') return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      const hidden = /hidden/i.test(attributes.state);
      if (part?.type.endsWith('/worksheet'))
        sheets.push({ name: attributes.name ?? '', path: part.path, hidden });
    },
  });
  return {
    sheets,
    epoch,
    sharedStrings: readSharedStrings(extract('/sharedStrings')),
    dateStyles: readDateStyles(extract('/styles')),
  };
}

/** Gathers a string from its runs, without the phonetic hints of Japanese text. */
export class RichText implements XmlVisitor {
  private text = '';
  private phonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.phonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.phonetic = false;
    else if (name === 't' && !this.phonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text
      .replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      .trim();
  }
}

function readSharedStrings(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  const rich = new RichText();
  parseXml(xml, {
    open: (name) => rich.open(name),
    close(name, text) {
      if (name === 'si') checkLimit(strings.push(rich.take()), limits.distinctTexts, 'different texts');
      else rich.close(name, text);
    },
  });
  return strings;
}

function readDateStyles(xml: Uint8Array | undefined): boolean[] {
  const custom = new Map<number, boolean>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  parseXml(xml, {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId);
      if (name === 'cellXfs') inCellStyles = true;
      else if (name === 'numFmt' && styles.length === 0) custom.set(id, isDateFormat(formatCode));
      else if (name === 'xf' && inCellStyles) styles.push(custom.get(id) ?? isBuiltInDate(id));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  });
  return styles;
}

const isDateFormat = (code: string): boolean =>
  /[dmyhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ''));

/** 27 to 36 and 50 to 58 are the East Asian dates. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

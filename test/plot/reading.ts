// Reads figures back with tools that share no code with the ones that wrote them.
import { crc32, inflateSync } from 'node:zlib';
import { SaxesParser } from 'saxes';

/** The elements of an SVG document. It throws unless the document is well-formed XML. */
export function parseSvg(svg) {
  const elements = [];
  const parser = new SaxesParser({ xmlns: false });
  parser.on('opentag', ({ name, attributes }) => elements.push({ name, text: '', ...attributes }));
  parser.on('text', (text) => {
    if (text !== '\n') elements.at(-1).text += text;
  });
  parser.write(svg).close();
  const named = (name) => elements.filter((element) => element.name === name);
  const images = named('image').map((image) => ({
    box: Object.fromEntries(['x', 'y', 'width', 'height'].map((key) => [key, Number(image[key])])),
    ...parsePng(Buffer.from(image['xlink:href'].split(',')[1], 'base64')),
  }));
  const panels = images.filter(({ box }) => Math.min(box.width, box.height) > 20);
  return { elements, named, images, panels, texts: named('text').map(({ text }) => text) };
}

/** An unfiltered 8-bit PNG, as its size and the colour of each pixel. */
export function parsePng(bytes) {
  const file = Buffer.from(bytes);
  if (file.toString('latin1', 0, 8) !== '\x89PNG\r\n\x1a\n') throw new Error('Not a PNG');
  const chunks = {};
  for (let at = 8; at < file.length; ) {
    const end = at + 8 + file.readUInt32BE(at);
    if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) throw new Error('Bad checksum');
    chunks[file.toString('latin1', at + 4, at + 8)] = file.subarray(at + 8, end);
    at = end + 4;
  }
  const [width, height] = [chunks.IHDR.readUInt32BE(0), chunks.IHDR.readUInt32BE(4)];
  const lines = inflateSync(chunks.IDAT);
  const pixel = (x, y) => {
    const [bytes, at] = chunks.PLTE
      ? [chunks.PLTE, 3 * lines[y * (width + 1) + 1 + x]]
      : [lines, y * (3 * width + 1) + 1 + 3 * x];
    return [...bytes.subarray(at, at + 3)];
  };
  return {
    width,
    height,
    pixel,
    at: (across, down) => pixel(Math.floor(across * width), Math.floor(down * height)),
  };
}

/** A colour in a word. */
export function hueOf([red, green, blue]) {
  if (red === 140 && green === 140 && blue === 140) return 'grey';
  if (Math.min(red, green, blue) > 225) return 'white';
  return red > blue ? 'red' : 'blue';
}

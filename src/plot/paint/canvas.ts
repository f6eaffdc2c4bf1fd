import type { Label, Raster, Scene } from '../draw/scene';
import { baselineShift, fontFamily } from '../draw/text';
import { channelsOf } from './palette';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** Sizes a canvas to a scene, at `density` pixels to the unit, and paints the scene on it. */
export function paintCanvas(
  canvas: HTMLCanvasElement | OffscreenCanvas,
  scene: Scene,
  density: number,
): void {
  canvas.width = Math.round(scene.width * density);
  canvas.height = Math.round(scene.height * density);
  const context = canvas.getContext('2d') as Context;
  context.fillStyle = scene.background;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.scale(density, density);
  context.imageSmoothingEnabled = false;
  for (const shape of scene.shapes) {
    switch (shape.kind) {
      case 'rectangle':
        context.fillStyle = shape.fill;
        context.fillRect(shape.x, shape.y, shape.width, shape.height);
        break;
      case 'line':
        context.strokeStyle = shape.stroke;
        context.lineWidth = shape.width;
        context.stroke(new Path2D(shape.path));
        break;
      case 'area':
        context.fillStyle = shape.fill;
        context.fill(new Path2D(shape.path));
        break;
      case 'label':
        paintLabel(context, shape);
        break;
      case 'raster':
        context.drawImage(bitmapOf(shape), shape.x, shape.y, shape.width, shape.height);
    }
  }
}

function paintLabel(
  context: Context,
  { text, x, y, size, fill, anchor = 'start', bold, upright }: Label,
): void {
  context.save();
  context.translate(x, y);
  if (upright) context.rotate(-Math.PI / 2);
  context.font = `${bold ? 'bold ' : ''}${size}px ${fontFamily}`;
  context.fillStyle = fill;
  context.textAlign = anchor === 'middle' ? 'center' : anchor;
  context.fillText(text, 0, baselineShift * size);
  context.restore();
}

function bitmapOf({ pixels, columns, palette }: Raster): OffscreenCanvas {
  const colors = new Uint32Array(
    Uint8Array.from(palette.flatMap((color) => [...channelsOf(color), 255])).buffer,
  );
  const image = new ImageData(columns, pixels.length / columns);
  const target = new Uint32Array(image.data.buffer);
  for (let pixel = 0; pixel < pixels.length; pixel++) target[pixel] = colors[pixels[pixel]];
  const bitmap = new OffscreenCanvas(image.width, image.height);
  bitmap.getContext('2d')?.putImageData(image, 0, 0);
  return bitmap;
}

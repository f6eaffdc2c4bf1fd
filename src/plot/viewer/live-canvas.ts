import type { Scene } from '../draw/scene';
import type { Theme } from '../draw/theme';
import { paintCanvas } from '../paint/canvas';
import { currentTheme, onThemeChange } from './appearance';
import { h, showDialog } from './dom';

export interface Frame {
  width: number;
  height: number;
  theme: Theme;
  density: number;
}

/** Keeps a canvas that fills `host` painted as its size and the theme change. Returns how to ask for a repaint. */
export function liveCanvas(
  host: HTMLElement,
  draw: (frame: Frame) => Scene,
  signal: AbortSignal,
): () => void {
  const canvas = h('canvas');
  host.prepend(canvas);
  let isDue = false;
  const paint = () => {
    isDue = false;
    const { clientWidth: width, clientHeight: height } = host;
    if (width === 0 || height === 0) return;
    const density = Math.min(2, devicePixelRatio);
    const scene = draw({ width, height, theme: currentTheme(), density });
    paintCanvas(canvas, scene, density);
    canvas.style.width = `${scene.width}px`;
  };
  const repaint = () => {
    if (!isDue) requestAnimationFrame(paint);
    isDue = true;
  };
  const observer = new ResizeObserver(repaint);
  observer.observe(host);
  signal.addEventListener('abort', () => observer.disconnect());
  onThemeChange(repaint, signal);
  return repaint;
}

/** Opens a sheet of small charts over the page, since it needs the page's width. */
export function showSheet(name: string, description: string, draw: (frame: Frame) => Scene): void {
  const closing = new AbortController();
  const host = h('div.chart', { role: 'img', ariaLabel: description });
  showDialog(name, () => closing.abort(), host).classList.add('wide');
  liveCanvas(
    host,
    (frame) => {
      const scene = draw(frame);
      host.style.height = `${scene.height}px`;
      return scene;
    },
    closing.signal,
  );
}

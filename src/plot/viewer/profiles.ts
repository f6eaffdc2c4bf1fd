import { describeProfiles, drawProfiles } from '../draw/profiles';
import type { Profiles } from '../figure/profiles';
import { button, card, h, showDialog } from './dom';
import { liveCanvas } from './live-canvas';

/** Gives the profiles of the clusters on screen, and what their values are. */
type Measure = () => { profiles: Profiles; values: string };

/** They need the page's width, so they open over it, and are worked out only then. */
export function profilesCard(measure: Measure): HTMLElement {
  function open(): void {
    const { profiles, values } = measure();
    const closing = new AbortController();
    const host = h('div.chart', { role: 'img', ariaLabel: describeProfiles(profiles, values) });
    const dialog = showDialog('Profiles', () => closing.abort(), host);
    dialog.classList.add('wide');
    liveCanvas(
      host,
      (frame) => {
        const scene = drawProfiles(profiles, { ...frame, values });
        host.style.height = `${scene.height}px`;
        return scene;
      },
      closing.signal,
    );
  }
  return card(
    'Profiles',
    h('p.hint', {}, 'How each cluster of features runs across the samples.'),
    button('Show the profiles', open),
  );
}

import { describeProfiles, drawProfiles } from '../draw/profiles';
import type { Profiles } from '../figure/profiles';
import { button, card, h } from './dom';
import { showSheet } from './live-canvas';

/** Gives the profiles of the clusters on screen, and what their values are. */
type Measure = () => { profiles: Profiles; values: string };

/** They are worked out only when they are opened. */
export function profilesCard(measure: Measure): HTMLElement {
  function open(): void {
    const { profiles, values } = measure();
    showSheet('Profiles', describeProfiles(profiles, values), (frame) =>
      drawProfiles(profiles, { ...frame, values }),
    );
  }
  return card(
    'Profiles',
    h('p.hint', {}, 'How each cluster of features runs across the samples.'),
    button('Show the profiles', open),
  );
}

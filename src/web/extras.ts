// What can be asked for beside a fit. Each is a switch of the state, and is worked out once for each fit.
import { layerOptions, toLayering } from '../io/layers/search';
import { isSolvable } from '../io/saved/format';
import type { Background } from './background/background';
import { type Fit, viewsOf } from './work';

interface Extra {
  doing: string;
  /** What the input could not be, if it fails. */
  failure: string;
  isLacking(fit: Fit): boolean;
  /** Adds it to what is known of the fit, and says whether that used the GPU. */
  make(fit: Fit, background: Background): Promise<boolean>;
}

/** The search needs the fit's options, and is not for ratings. */
export const canHaveLayers = ({ saved, known }: Fit): boolean => Boolean(known.layering) || isSolvable(saved);

export const extraNames = ['layers', 'compare'] as const;
export type ExtraName = (typeof extraNames)[number];

export const extras: Record<ExtraName, Extra> = {
  layers: {
    doing: 'Looking for layers',
    failure: 'searched for layers',
    isLacking: (fit) => canHaveLayers(fit) && !fit.known.layering,
    async make({ saved, known }, background) {
      const found = await background.run('layers', saved.dataset.matrix, layerOptions(saved));
      known.layering = toLayering(saved, found);
      return found.backend === 'gpu';
    },
  },
  compare: {
    doing: 'Fitting with squared loss',
    failure: 'fitted',
    isLacking: ({ known }) => !known.rivals,
    async make({ saved, known }, background) {
      const { result } = await background.run('fit', saved.dataset.matrix, {
        ...saved.settings.fit,
        tau: Infinity,
      });
      known.rivals = (await viewsOf({ ...saved, result }, background)).map((view) => view.result);
      return result.backend === 'gpu';
    },
  },
};

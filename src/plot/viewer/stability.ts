import type { Stability } from '../../core/shared';
import { describeStability } from '../../io/describe-stability';
import type { Clustering } from '../figure/figure';
import { button, card, fill, h, warningList } from './dom';
import { clustersKey } from './view';

/** Fits resamples, and compares their clusters with `result`'s. It rejects once `signal` aborts. */
export type Measure = (
  result: Clustering,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
) => Promise<Stability>;

const purpose = 'Which clusters are found again in resamples of the data. It takes up to 20 more fits.';

/** Shows how the clusters hold under resampling, and keeps that for each cut that it was measured for. */
export class StabilityCard {
  private readonly ownKey: string;
  private running?: { key: string; wanted: AbortController; done: Promise<Stability> };
  private readonly outcome = h('div.sentences', { role: 'status' });
  private readonly bar = h('progress', { ariaLabel: 'Resampling' });
  // One button for both, so that the keyboard's focus stays on it. A failure is shown on the card.
  private readonly go = button('', () => (this.underWay ? this.cancel() : this.measure().catch(() => {})));
  private readonly controls = h('div.run', {}, this.go, this.bar);
  readonly element = card('Stability', this.outcome, this.controls);

  constructor(
    private result: Clustering,
    private readonly known: Map<string, Stability>,
    private readonly measurer: Measure | undefined,
    private readonly onMeasured: () => void,
  ) {
    this.ownKey = clustersKey(result);
    this.element.hidden = known.size === 0 && !measurer;
  }

  /** Of the clusters on screen, if it has been measured. */
  get value(): Stability | undefined {
    return this.known.get(clustersKey(this.result));
  }

  /** The measuring of the clusters on screen. */
  get underWay(): Promise<Stability> | undefined {
    return this.running?.key === clustersKey(this.result) ? this.running.done : undefined;
  }

  /** Takes the place of the measuring of any other cut. */
  async measure(): Promise<Stability | undefined> {
    if (this.value || this.underWay || !this.measurer) return this.value ?? this.underWay;
    this.cancel();
    const [key, wanted] = [clustersKey(this.result), new AbortController()];
    const done = this.measurer(this.result, wanted.signal, (fraction) => {
      this.bar.value = fraction;
    });
    this.running = { key, wanted, done };
    this.bar.value = 0;
    this.show(this.result);
    try {
      this.known.set(key, await done);
      this.running = undefined;
      this.onMeasured();
    } catch (error) {
      if (!wanted.signal.aborted) {
        this.cancel();
        fill(this.outcome, warningList([(error as Error).message]));
      }
    }
    return done;
  }

  cancel(): void {
    this.running?.wanted.abort();
    this.running = undefined;
    this.show(this.result);
  }

  show(result: Clustering): void {
    this.result = result;
    const { value, underWay, measurer } = this;
    const sentences = value
      ? describeStability(result, value)
      : [
          measurer
            ? purpose
            : `It was measured only for ${this.known.has(this.ownKey) ? 'the fit’s own clusters' : 'the clusters that the report opened on'}.`,
        ];
    if (sentences.length === 0) sentences.push('There are no groups to find again.');
    fill(this.outcome, ...sentences.map((text) => h('p.hint', {}, text)));
    this.controls.hidden = Boolean(value) || !measurer;
    this.go.textContent = underWay ? 'Stop' : 'Measure';
    this.bar.hidden = !underWay;
  }
}

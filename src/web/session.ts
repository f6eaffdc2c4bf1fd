// Every way in which the state changes. Work under way is a draft, and becomes the state only once it has ended.
import { featuresOf } from '../io/flat';
import { placeOf } from '../io/saved/origin';
import { withNames } from '../io/wording';
import type { Drill } from '../plot/viewer/members';
import { changed, type View } from '../plot/viewer/view';
import { runAlone, Stopped } from './background/background';
import { type ExtraName, extraNames, extras } from './extras';
import type { Input } from './input';
import { Runner } from './runner';
import { freshState, History, type State } from './state';
import { inControls } from './ui/dialect';
import { carryOut, datasetOf, type Fit, type Recipe, revised, type Work, within, workOn } from './work';

/** What became of the last thing that the user asked for, where the state does not show that. */
export interface Notice {
  text: string;
  isProblem?: boolean;
  offer?: [text: string, act: () => void];
}

function describeFailure(work: Work, { message }: Error, verb = work.asRead ? 'fitted' : 'read'): string {
  const dataset = datasetOf(work);
  const reason = inControls(dataset ? withNames(message, dataset) : message);
  return `${work.recipe.input.name} could not be ${verb}. ${reason}`;
}

/** The same input keeps its figure, and the same fit its cut too. Another starts afresh, or as it was saved. */
function following(before: State | undefined, work: Work): State {
  if (before?.work.recipe.input !== work.recipe.input || (!before.work.fit && work.fit?.opened)) {
    const { opened } = work.fit ?? {};
    const { figure = {}, compare = false } = opened?.settings.view ?? {};
    return {
      ...freshState(work),
      view: { at: opened ? placeOf(opened) : {}, figure },
      compare,
      layers: Boolean(opened?.layering),
    };
  }
  const isDeeper = work.recipe.parts.length > before.work.recipe.parts.length;
  const view =
    work.fit === before.work.fit
      ? before.view
      : changed(before.view, { at: {}, figure: { fit: undefined, highlightLayer: undefined } });
  return {
    ...before,
    work,
    view,
    problem: undefined,
    whole: before.whole ?? (isDeeper ? before : undefined),
  };
}

export class Session {
  readonly history = new History();
  readonly runner: Runner;
  draft: Work | undefined;
  notice: Notice | undefined;
  wasCancelled = false;
  private adding: ExtraName | undefined;

  constructor(
    private readonly onChange: () => void,
    onProgress: () => void,
  ) {
    this.runner = new Runner(onProgress);
  }

  get state(): State | undefined {
    return this.history.now;
  }

  /** What the cards for the data and the fit describe. */
  get work(): Work | undefined {
    return this.draft ?? this.state?.work;
  }

  open(input: Input): Promise<void> {
    return this.attempt(workOn(input));
  }

  /** Files that annotate the fit on screen are added to it. */
  async take(input: Input): Promise<void> {
    const { work } = this;
    if (!work?.prepared || input.kind !== 'table') return this.open(input);
    const { matrix, ...names } = work.prepared.dataset;
    const samples = work.fit && featuresOf(work.fit.saved.result) === 'column' ? 'row' : 'column';
    if (!(await runAlone('isSheet', input.file, names, samples).catch(() => false))) return this.open(input);
    await this.addSheets([input.file, ...input.annotations]);
    this.notice ??= {
      text: `${input.name} was added as annotations.`,
      offer: ['Fit it as data instead', () => this.open(input)],
    };
    this.onChange();
  }

  async revise(change: Partial<Recipe>): Promise<void> {
    if (this.work) await this.attempt(revised(this.work, change));
  }

  async fit(options: Recipe['options']): Promise<void> {
    if (this.work) await this.attempt(revised(this.work, { options }), true);
  }

  addSheets(files: File[]): Promise<void> {
    return this.revise({ sheets: [...(this.work?.recipe.sheets ?? []), ...files] });
  }

  readonly drill: Drill = (...cluster) => {
    if (this.state) this.attempt(within(this.state.work, ...cluster));
  };

  /** Steps in a row with the same `run` are undone as one. */
  change(change: Partial<State>, run?: string): void {
    if (!this.state) return;
    this.history.push({ ...this.state, ...change }, run);
    this.settle();
  }

  changeView(change: Partial<View>, run?: string): void {
    if (this.state) this.change({ view: changed(this.state.view, change) }, run);
  }

  /** Work under way is the latest step, so undoing it is cancelling it. */
  undo(): void {
    if (this.draft) this.runner.cancel();
    else if (this.history.canUndo) this.travel(() => this.history.undo());
  }

  redo(): void {
    if (this.history.canRedo) this.travel(() => this.history.redo());
  }

  goTo(state: State): void {
    this.travel(() => this.history.push(state));
  }

  dismiss(): void {
    this.notice = undefined;
    this.onChange();
  }

  private travel(step: () => void): void {
    this.runner.drop();
    this.draft = undefined;
    step();
    this.settle();
  }

  private settle(): void {
    [this.notice, this.wasCancelled] = [undefined, false];
    this.addWhatIsWanted();
    this.onChange();
  }

  private async attempt(draft: Work, isAsked = false): Promise<void> {
    [this.draft, this.notice, this.wasCancelled] = [draft, undefined, false];
    const running = this.runner.run('Starting', async (background) => {
      await carryOut(draft, background, isAsked, (doing) => {
        if (this.draft !== draft) return;
        this.runner.tell(doing);
        this.onChange();
      });
      return draft.fit?.saved.result.backend === 'gpu';
    });
    this.onChange();
    const outcome = await running;
    if (outcome === 'replaced') return;
    this.draft = undefined;
    const problem =
      outcome === 'done' || outcome instanceof Stopped ? undefined : describeFailure(draft, outcome);
    const next = () => ({
      ...following(this.state, outcome === 'done' ? draft : { ...draft, fit: undefined }),
      problem,
    });
    const isKept = outcome !== 'done' && this.state?.work.fit;
    if (!isKept) this.history.push(next());
    this.addWhatIsWanted();
    if (isKept && problem)
      this.notice = {
        text: `${problem} Your result is as it was.`,
        isProblem: true,
        offer: ['Change its settings', () => this.goTo(next())],
      };
    this.wasCancelled = outcome instanceof Stopped;
    this.onChange();
  }

  /** Works out what the state asks for beside the fit, one thing after the other. */
  private addWhatIsWanted(): void {
    const { state, draft, runner } = this;
    if (draft) return;
    const fit = state?.work.fit;
    const name = fit && extraNames.find((each) => state[each] && extras[each].isLacking(fit));
    if (!name) runner.drop();
    else if (!runner.busy || name !== this.adding) this.add(name, fit);
  }

  private async add(name: ExtraName, fit: Fit): Promise<void> {
    const { doing, failure, make } = extras[name];
    this.adding = name;
    const outcome = await this.runner.run(doing, (background) => make(fit, background));
    if (outcome === 'replaced' || !this.state) return;
    if (outcome !== 'done') this.history.amend({ ...this.state, [name]: false });
    this.wasCancelled = outcome instanceof Stopped;
    if (outcome !== 'done' && !this.wasCancelled)
      this.notice = { text: describeFailure(this.state.work, outcome, failure), isProblem: true };
    this.addWhatIsWanted();
    this.onChange();
  }
}

// The figures' files. The command and the app make them by this one route.
import { type csvLine, lineWriter } from '../io/csv';
import type { Layering } from '../io/dataset';
import type { SavedResult } from '../io/saved/format';
import type { TableOptions } from '../io/tables';
import { drawGallery } from './draw/gallery';
import { describeProfiles, drawProfiles } from './draw/profiles';
import type { Scene } from './draw/scene';
import type { SheetFrame } from './draw/sheet';
import { lightTheme } from './draw/theme';
import { dataTitle } from './figure/figure';
import { type Gallery, galleryOf, tileValues } from './figure/gallery';
import { type Profiles, profileRows, profilesOf } from './figure/profiles';
import { entriesIn } from './figure/values';
import type { FigureName } from './file-names';
import { forReport, type HeatmapOptions, type ReportOptions } from './options';
import { densityOf, pagesOf, toPixels } from './page';
import { paintSvg } from './paint/svg';
import { drawPicture, type Picture } from './picture';

/** What differs between the two programs. */
interface Program<Bytes> {
  png(picture: Picture): Promise<Bytes>;
  pdf(picture: Picture): Promise<Bytes>;
  report(saved: SavedResult, options: ReportOptions): string | Promise<string>;
}

const SHEET_WIDTH = 820;

/** Each figure is drawn when it is first wanted, and then once for all its formats. */
export class Drawings<Bytes> {
  private drawn?: Picture;
  private measured?: { profiles: Profiles; values: string };
  private gallery?: Gallery;
  private readonly options: HeatmapOptions;
  private readonly line: typeof csvLine;

  constructor(
    private readonly saved: SavedResult,
    { rawNames, ...options }: HeatmapOptions & TableOptions,
    private readonly program: Program<Bytes>,
  ) {
    this.options = options;
    this.line = lineWriter(rawNames);
  }

  get heatmap(): Picture {
    this.drawn ??= drawPicture(this.saved, this.options);
    return this.drawn;
  }

  async make(name: FigureName): Promise<string | Bytes> {
    const { saved, options, program } = this;
    if (name === 'report.html') return program.report(saved, forReport(options));
    if (name === 'profiles.csv')
      return profileRows(this.measure().profiles)
        .map((cells) => this.line(cells))
        .join('');
    const picture = name.startsWith('heatmap')
      ? this.heatmap
      : name.startsWith('layers') && saved.layering
        ? this.drawLayers(saved.layering)
        : this.drawProfiles();
    return name.endsWith('.svg')
      ? paintSvg(picture)
      : program[name.endsWith('.png') ? 'png' : 'pdf'](picture);
  }

  private measure(): { profiles: Profiles; values: string } {
    if (!this.measured) {
      const { matrix, transform } = entriesIn(this.saved, this.options.values);
      const values = this.options.legendTitle ?? dataTitle(transform);
      this.measured = { profiles: profilesOf(this.saved, matrix, this.options), values };
    }
    return this.measured;
  }

  private drawProfiles(): Picture {
    const { profiles, values } = this.measure();
    return this.onSheet(describeProfiles(profiles, values), (frame) =>
      drawProfiles(profiles, { ...frame, values }),
    );
  }

  private drawLayers(layering: Layering): Picture {
    const { saved, options } = this;
    this.gallery ??= galleryOf(
      { ...saved, layering },
      tileValues(layering, entriesIn(saved, 'normalized').matrix),
      options,
    );
    const { gallery } = this;
    return this.onSheet(gallery.description, (frame) => drawGallery(gallery, frame));
  }

  private onSheet(description: string, draw: (frame: SheetFrame) => Scene): Picture {
    const [[page], { width, title }] = [pagesOf(this.options), this.options];
    const frame = {
      width: width ? toPixels(width) / page.zoom : SHEET_WIDTH,
      theme: lightTheme,
      density: densityOf(page),
      title,
    };
    return { scene: draw(frame), page, description, warnings: [] };
  }
}

/** The colours around the data. The data's own colours are the same in every theme. */
export interface Theme {
  background: string;
  ink: string;
  muted: string;
  rule: string;
  /** Neighbouring clusters take turns. */
  bands: readonly [string, string];
  accent: string;
  contrast: string;
}

export const lightTheme: Theme = {
  background: '#ffffff',
  ink: '#1b2028',
  muted: '#5b6573',
  rule: '#d5dae1',
  bands: ['#e6e9ee', '#c4cbd5'],
  accent: '#1f5fbf',
  contrast: '#c2570c',
};

export const darkTheme: Theme = {
  background: '#181c22',
  ink: '#e8ebf0',
  muted: '#9da7b5',
  rule: '#363e4a',
  bands: ['#2e3540', '#495361'],
  accent: '#7db1ff',
  contrast: '#f5a25d',
};

export const boundaryColor = '#14181e';

import { darkTheme, lightTheme, type Theme } from '../draw/theme';

const darkScheme = () => matchMedia('(prefers-color-scheme: dark)');

export const currentTheme = (): Theme => (darkScheme().matches ? darkTheme : lightTheme);

export function onThemeChange(listener: () => void, signal?: AbortSignal): void {
  darkScheme().addEventListener('change', listener, { signal });
}

/** Gives the style sheets the canvas's colours as custom properties, now and whenever the system's theme changes. */
export function followSystemTheme(): void {
  const apply = () => {
    const { bands, ...colors } = currentTheme();
    for (const [name, color] of Object.entries(colors))
      document.documentElement.style.setProperty(`--${name}`, color);
  };
  apply();
  onThemeChange(apply);
}

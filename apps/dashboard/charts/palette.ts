const seriesColours = 8;

/** Colours are the names of custom properties, so that charts follow the light and the dark theme. */
export const baselineColour = '--baseline';
export const designColour = '--series-0';

export function seriesColour(index: number): string {
  return `--series-${index % seriesColours}`;
}

/** For a canvas, which cannot read custom properties. All of them are six hexadecimal digits. */
export function resolveColour(name: string, opacity = 1): string {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(name).trim();
  const full = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  return (
    full +
    Math.round(255 * opacity)
      .toString(16)
      .padStart(2, '0')
  );
}

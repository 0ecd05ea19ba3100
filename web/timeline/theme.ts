/** Every colour, as [light, dark]. Each becomes the custom property `--it-NAME`. */
const COLOURS = {
  bg: ['#ffffff', '#14171f'],
  panel: ['#f6f7fa', '#1a1e28'],
  raised: ['#eceff4', '#252b38'],
  border: ['#d9dee7', '#323a4b'],
  text: ['#1b2130', '#e7eaf1'],
  muted: ['#596378', '#9ea8bc'],
  faint: ['#8d97aa', '#6a758b'],
  accent: ['#2b57d4', '#8fb0ff'],
  'accent-soft': ['#e6edff', '#222f52'],
  error: ['#c4203a', '#ff8a96'],
  'error-soft': ['#ffebee', '#3f1e27'],
  warning: ['#8f5400', '#f5be5b'],
  'warning-soft': ['#fff2d6', '#3a2d14'],
  amber: ['#f7b731', '#f5be5b'],
  'on-amber': ['#2b1c00', '#14171f'],
  ok: ['#17703f', '#6fd69b'],
  // Lanes keep clear of red and amber, which belong to findings.
  hue0: ['#3560d0', '#86a8ff'],
  'hue0-soft': ['#dfe8ff', '#24345e'],
  hue1: ['#0b7a6e', '#55d0bf'],
  'hue1-soft': ['#d3f3ed', '#15413e'],
  hue2: ['#7547c9', '#bb9dff'],
  'hue2-soft': ['#ebe2ff', '#372b5c'],
  hue3: ['#0d729f', '#62c4f0'],
  'hue3-soft': ['#d7effb', '#173b4f'],
  hue4: ['#4c7616', '#a5d267'],
  'hue4-soft': ['#e4f3cd', '#2c3d1b'],
  hue5: ['#596378', '#9ea8bc'],
  'hue5-soft': ['#e6e9f0', '#2b3242'],
  'code-keyword': ['#7a35c2', '#c9a6ff'],
  'code-string': ['#106b3c', '#8adba9'],
  'code-number': ['#9c4504', '#f7b583'],
  'code-comment': ['#596378', '#9ea8bc'],
  'code-type': ['#0b6490', '#79cdf5'],
} as const;

/** The last hue is grey, for code that is not traced or belongs to no class. */
export const NEUTRAL_HUE = 5;

function declarations(scheme: 0 | 1): string {
  return Object.entries(COLOURS)
    .map(([name, values]) => `--it-${name}:${values[scheme]};`)
    .join('');
}

export const lightColours = declarations(0);
export const darkColours = declarations(1);

// No `system-ui`: the layout estimates text widths, and on Linux that can be a very wide face.
export const fonts =
  '--it-sans:Inter,-apple-system,"Segoe UI",Roboto,Helvetica,Arial,sans-serif;' +
  '--it-mono:ui-monospace,"SF Mono",Menlo,Consolas,"DejaVu Sans Mono","Liberation Mono",monospace;';

import { overviewCss, overviewPictureCss } from '../overview/css.ts';
import { cursorCss, pictureCss, tonesCss } from './draw/picture-css.ts';
import { darkColours, fonts, lightColours } from './theme.ts';
import { widgetsCss } from './widgets/widgets-css.ts';

const light = `${lightColours}color-scheme:light;`;
const dark = `${darkColours}color-scheme:dark;`;

/** Dark follows the system, unless `data-theme` on the root or on a container says otherwise. */
const themeCss = `
:root,:host{${fonts}}
:root,[data-theme=light]{${light}}
@media (prefers-color-scheme:dark){:root:not([data-theme=light]){${dark}}}
[data-theme=dark]{${dark}}
`;

const sheets = new Map<string, CSSStyleSheet>();

/** A constructed sheet needs no `unsafe-inline`, and is parsed once however many roots use it. */
export function adoptCss(root: Document | ShadowRoot, css: string): void {
  let sheet = sheets.get(css);
  if (!sheet) {
    sheets.set(css, (sheet = new CSSStyleSheet()));
    sheet.replaceSync(css);
  }
  if (!root.adoptedStyleSheets.includes(sheet)) {
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  }
}

export function installStyles(root: Document | ShadowRoot): void {
  adoptCss(
    root,
    themeCss + tonesCss + pictureCss + cursorCss + widgetsCss + overviewPictureCss + overviewCss,
  );
}

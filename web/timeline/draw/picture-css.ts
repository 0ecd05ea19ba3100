import { NOTE_SIZE, VALUE_SIZE } from '../layout/metrics.ts';
import { CODE_SIZE, PROSE_SIZE } from '../text.ts';
import { NEUTRAL_HUE } from '../theme.ts';

const tone = (name: string): string =>
  `.it-${name}{--tone:var(--it-${name});--soft:var(--it-${name}-soft)}`;
const hues = Array.from({ length: NEUTRAL_HUE + 1 }, (_, hue) => `hue${hue}`);

/** Sets `--tone` and `--soft` for all that lies in a lane or belongs to a finding. */
export const tonesCss = [...hues, 'error', 'warning'].map(tone).join('\n');

export const pictureCss = `
.it-picture{font:${CODE_SIZE}px var(--it-mono);fill:var(--it-text);font-variant-ligatures:none}
.it-picture text{white-space:pre}
.it-ground{fill:var(--it-bg)}
.it-band{fill:var(--it-panel)}
.it-edge{stroke:var(--it-border)}
.it-stripe{fill:var(--tone)}
.it-lane-name{font-weight:700;fill:var(--tone)}
.it-strong{font-weight:700}
.it-note{font:${NOTE_SIZE}px var(--it-sans);fill:var(--it-muted)}
.it-tick{font-size:10px;fill:var(--it-muted);text-anchor:middle}
.it-bar{fill:var(--soft);stroke:var(--tone);stroke-opacity:.45}
.it-bar-constructor{stroke-opacity:.9}
.it-bar-super,.it-bar-import,.it-bar-untraced{fill:var(--it-panel);stroke-opacity:.8;stroke-dasharray:4 3}
.it-bar-missed{fill:var(--it-panel);stroke:var(--it-muted);stroke-opacity:1;stroke-dasharray:1 3;stroke-linecap:round}
.it-missed{fill:var(--it-bg);stroke:var(--it-muted);stroke-width:1.4;stroke-dasharray:2.5 2.5;stroke-dashoffset:1.25}
.it-wait{fill:var(--it-raised);stroke:var(--it-faint);stroke-dasharray:4 3}
.it-wait-words{fill:var(--it-muted);pointer-events:none}
.it-break path{fill:none;stroke:var(--it-faint);stroke-dasharray:3 3}
.it-break-words{font:600 ${NOTE_SIZE}px var(--it-sans);text-anchor:middle}
.it-bar.it-virtual{fill:var(--tone);stroke-opacity:1}
.it-label{pointer-events:none;stroke:var(--soft);stroke-width:3;stroke-linejoin:round;paint-order:stroke}
.it-label-constructor .it-label{font-weight:700}
.it-label-missed .it-label{font-style:italic}
.it-label-super .it-label,.it-label-import .it-label,.it-label-missed .it-label,.it-label-untraced .it-label{fill:var(--it-muted);stroke:var(--it-panel)}
.it-virtual .it-label{fill:var(--it-bg);stroke:var(--tone);font-weight:700}
.it-caret{fill:var(--it-muted)}
.it-virtual .it-caret{fill:var(--it-bg)}
.it-fold rect{fill:var(--it-bg);stroke:var(--tone);stroke-opacity:.4}
.it-hit{fill:transparent}
.it-tear{fill:none;stroke:var(--it-error);stroke-width:2;stroke-linejoin:round}
.it-shaft{fill:none;stroke:var(--tone)}
.it-head{fill:var(--tone)}
.it-jump{--tone:var(--it-faint);stroke-width:1.25}
.it-jump-virtual{--tone:var(--it-text);stroke-width:2}
.it-jump-words{font:600 ${NOTE_SIZE}px var(--it-sans);stroke:var(--it-panel);stroke-width:4;paint-order:stroke}
.it-thread{stroke:var(--it-border)}
.it-absent{stroke:var(--it-faint);stroke-width:1.6;stroke-dasharray:.1 5;stroke-linecap:round}
.it-unset,.it-hollow{fill:var(--it-bg);stroke:var(--tone)}
.it-hollow{stroke-width:1.6}
.it-set{fill:var(--tone)}
.it-solid{fill:var(--tone);stroke:var(--it-bg);stroke-width:2;paint-order:stroke}
.it-read{fill:var(--it-bg);stroke:var(--it-text);stroke-width:1.4;stroke-linejoin:round}
.it-halo{fill:transparent;stroke:var(--it-muted);stroke-width:1.2;stroke-dasharray:2.5 2.2}
.it-dot{fill:var(--it-muted)}
.it-escape{fill:var(--it-bg);stroke:var(--it-text);stroke-width:1.2;stroke-linecap:round}
.it-bolt{fill:var(--it-error);stroke:var(--it-bg);stroke-width:2.5;stroke-linejoin:round;paint-order:stroke}
.it-value{font-size:${VALUE_SIZE}px;stroke:var(--it-bg);stroke-width:3;stroke-linejoin:round;paint-order:stroke}
.it-argument{font-size:${VALUE_SIZE}px;fill:var(--it-muted)}
.it-quiet{fill:var(--it-muted)}
.it-window{fill:var(--loud);fill-opacity:.2}
.it-tie{fill:none;stroke:var(--tone);stroke-width:1.75}
.it-dashed,.it-then .it-shaft{stroke-width:1.4;stroke-dasharray:4 3}
.it-error{--loud:var(--it-error);--on-loud:var(--it-bg)}
.it-warning{--loud:var(--it-amber);--on-loud:var(--it-on-amber)}
.it-badge{fill:var(--loud);stroke:var(--it-bg);stroke-width:3;stroke-linejoin:round;paint-order:stroke}
.it-badge-sign{fill:none;stroke:var(--on-loud);stroke-width:2.2;stroke-linecap:round}
.it-legend .it-halo,.it-legend .it-badge,.it-legend .it-badge-sign{transform:scale(.8)}
.it-callout{font:500 ${PROSE_SIZE}px var(--it-sans);text-anchor:middle}
.it-code{font-family:var(--it-mono);font-weight:700}
.it-callout rect{fill:var(--soft);stroke:var(--tone)}
.it-callout-main rect{fill:var(--loud)}
.it-callout-main text{fill:var(--on-loud)}
`;

/** What only a live picture has. */
export const cursorCss = `
.it-cursor{pointer-events:none}
.it-cursor-column{fill:var(--it-accent);fill-opacity:.14}
.it-cursor-span{fill:none;stroke:var(--it-accent);stroke-width:2}
.it-tag{fill:var(--it-accent);stroke:var(--it-bg);stroke-width:6;paint-order:stroke}
.it-tag-text{font:700 ${NOTE_SIZE}px var(--it-sans);fill:var(--it-bg);text-anchor:middle}
.it-flag path,.it-flag-line path{fill:none;stroke:var(--it-text);stroke-width:1.5;stroke-dasharray:2 3}
.it-flag .it-tag{fill:var(--it-text)}
.it-picture [data-step],.it-picture [data-span],.it-picture [data-fold],.it-picture [data-fields]{cursor:pointer}
.it-picture .it-bar:hover,.it-fold:hover rect{stroke-opacity:1}
.it-picture :is([data-fold],[data-fields]):hover .it-caret{fill:var(--it-accent)}
`;

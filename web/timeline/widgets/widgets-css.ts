export const widgetsCss = `
.it-timeline{display:flex;flex-direction:column;min-height:0;background:var(--it-bg);min-width:0;contain:inline-size;direction:ltr}
.it-timeline svg{display:block;flex:none}
.it-scroller{min-height:0;overflow:auto;touch-action:pan-x pan-y;scrollbar-width:thin;scrollbar-color:var(--it-faint) transparent}
.it-track{min-width:100%;user-select:none}
.it-track>svg{position:sticky;left:0;max-width:none}
.it-track>.it-header{top:0;z-index:1;background:var(--it-bg)}
.it-scrolled>.it-header{box-shadow:0 1px var(--it-border)}
:is(.it-scroller,.it-button,.it-place,.it-scrubber):focus-visible{outline:2px solid var(--it-accent);outline-offset:-2px}
.it-button{display:inline-flex;align-items:center;justify-content:center;gap:6px;box-sizing:border-box;min-width:32px;height:30px;padding:0 8px;border:1px solid var(--it-border);border-radius:7px;background:var(--it-bg);color:var(--it-text);font:500 13px var(--it-sans);white-space:nowrap;cursor:pointer}
.it-button:hover{background:var(--it-raised)}
.it-button[hidden]{display:none}
.it-button[aria-disabled=true],.it-button:disabled{opacity:.45;cursor:default}
.it-icon{width:14px;height:14px;fill:currentColor}
.it-controls{display:flex;flex-wrap:wrap;align-items:center;gap:6px}
.it-scrubber{flex:1 1 60px;min-width:0;height:24px;margin:0 4px;accent-color:var(--it-accent)}
.it-position{color:var(--it-muted);font:12px var(--it-sans);font-variant-numeric:tabular-nums;white-space:nowrap}
.it-inline{padding:0 .25em;border-radius:4px;background:color-mix(in srgb,currentColor 9%,transparent);font-family:var(--it-mono);font-size:.92em;overflow-wrap:anywhere}
.it-muted{color:var(--it-muted)}
.it-finding{padding:10px 12px;border-left:3px solid var(--tone);border-radius:6px;background:var(--it-panel);color:var(--it-text);font:13px/1.5 var(--it-sans);overflow-wrap:anywhere}
.it-finding p{margin:0}
.it-finding p+p{margin-top:6px}
.it-finding-head{display:flex;flex-wrap:wrap;align-items:baseline;gap:2px 8px}
.it-severity{padding:0 7px;border-radius:9px;background:var(--soft);color:var(--tone);font-size:12px;font-weight:700;white-space:nowrap}
.it-kind{font:600 12px var(--it-mono)}
.it-message{font-size:14px;font-weight:600}
.it-link{display:inline-flex;align-items:center}
.it-place{padding:0;border:0;background:none;color:var(--it-muted);font:12px/24px var(--it-mono);text-align:left}
button.it-place{color:var(--it-accent);text-decoration:underline;cursor:pointer}
.it-source{min-width:0;border:1px solid var(--it-border);border-radius:7px;overflow:hidden;font:12px/19px var(--it-mono);direction:ltr}
.it-source-name{padding:3px 10px;background:var(--it-panel);color:var(--it-muted);overflow-wrap:anywhere}
.it-source-lines{padding:4px 0}
.it-source-lines p{margin:6px 10px}
.it-line{display:flex;border-left:3px solid transparent}
.it-line code{min-width:0;padding-right:8px;font:inherit;white-space:pre-wrap;overflow-wrap:anywhere;tab-size:2}
.it-line-here{border-color:var(--it-accent);background:var(--it-accent-soft)}
.it-line-number{flex:none;min-width:3ch;padding:0 10px 0 4px;color:var(--it-muted);text-align:right;user-select:none}
.it-here{font-weight:700}
.it-squiggle{text-decoration:underline wavy var(--tone);text-underline-offset:3px;text-decoration-skip-ink:none}
${['keyword', 'string', 'number', 'comment', 'type'].map((kind) => `.it-token-${kind}{color:var(--it-code-${kind})}`).join('')}
`;

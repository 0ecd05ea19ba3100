import { TAG_SIZE, WORD_SIZE } from './words.ts';

export const overviewPictureCss = `
.it-overview-caption{font:600 11px var(--it-sans);fill:var(--it-muted)}
.it-rail{fill:none;stroke:var(--tone);stroke-width:1.5;stroke-dasharray:3 3;stroke-opacity:.75}
.it-turn-card{fill:var(--it-panel)}
.it-turn-name{font-size:12.5px;font-weight:700;fill:var(--tone)}
.it-turn-origin{font:${TAG_SIZE}px var(--it-sans);fill:var(--it-muted);text-anchor:end}
.it-number rect{fill:var(--tone)}
.it-number text{font:700 10px var(--it-sans);fill:var(--it-bg);text-anchor:middle}
.it-cell-class{font:11.5px var(--it-sans);fill:var(--tone)}
.it-word,.it-cell{font-size:${WORD_SIZE}px}
.it-word rect{fill:transparent}
.it-word-tag,.it-word .it-word-tag{font:${TAG_SIZE}px var(--it-sans);fill:var(--it-muted);text-decoration:none}
.it-word-band{fill:var(--it-raised)}
.it-in-virtual{fill:var(--soft)}
.it-word-call rect{fill:var(--it-border)}
.it-word-virtual rect{fill:var(--tone)}
.it-word-virtual text,.it-word-virtual .it-head{font-weight:700;fill:var(--it-bg)}
.it-word-virtual .it-shaft{stroke:var(--it-bg);stroke-width:1.5}
.it-word-overrides rect{fill:var(--soft);stroke:var(--tone)}
.it-word-overrides text,.it-word-throw text{font-weight:700}
.it-word-overridden text{text-decoration:line-through;fill:var(--it-muted)}
.it-word-unset circle{fill:none;stroke:var(--it-text);stroke-width:1.3}
.it-word-make text,.it-word-more text{fill:var(--it-muted)}
.it-word-error text,.it-word-throw text{fill:var(--it-error);font-weight:700}
.it-word-warning text{fill:var(--it-warning);font-weight:700}
`;

const UNSEEN = 'position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)';

const columnWidths = (table: string, shares: number[]): string =>
  shares
    .map(
      (share, column) =>
        `.it-members ${table} [scope=col]:nth-child(${column + 1}){width:${share}%}`,
    )
    .join('');

/** What only a live overview has. */
export const overviewCss = `
.it-overview{container:overview/inline-size;min-width:0;min-height:0;background:var(--it-bg);color:var(--it-text);direction:ltr}
.it-overview-grid{display:grid;grid-template-columns:minmax(0,1fr);height:100%}
.it-order{min-width:0;min-height:0;overflow:hidden auto}
.it-order svg{display:block}
.it-word:hover>rect,.it-word.it-pointed>rect{stroke:var(--it-accent);stroke-width:1.5}
.it-members{container:members/inline-size;min-height:0;max-height:var(--it-overview-height,70vh);overflow:auto;border-top:1px solid var(--it-border);scrollbar-width:thin;scrollbar-color:var(--it-faint) transparent}
.it-members table{width:100%;min-width:340px;border-collapse:collapse;table-layout:fixed;font:11.5px/20px var(--it-sans)}
.it-members :is(th,td){padding:0 0 0 8px;overflow:hidden;font-weight:400;text-align:left;text-overflow:ellipsis;white-space:nowrap}
.it-members thead th{position:sticky;top:0;z-index:1;height:29px;background:var(--it-bg);box-shadow:inset 0 -1px var(--it-border);color:var(--it-muted);font-size:11px;font-weight:600}
${columnWidths('', [25, 18, 22, 17, 18])}
.it-members [scope=rowgroup]{height:22px;background:var(--it-panel);font-size:11px;font-weight:600}
.it-members [scope=rowgroup] span{margin-left:6px;color:var(--it-muted);font-weight:400}
.it-members tr[data-member]{cursor:pointer}
.it-members tr:is([data-member]:hover,.it-pointed,[aria-current]){background:var(--it-accent-soft)}
.it-members :is(button,code){display:block;max-width:100%;padding:0;border:0;overflow:hidden;background:none;color:inherit;font:11.5px/20px var(--it-mono);text-align:left;text-overflow:ellipsis;white-space:pre;cursor:inherit}
.it-members :is(.it-error,.it-warning){color:var(--tone);font-weight:700}
.it-members>p{margin:8px 10px;color:var(--it-muted);font:12px var(--it-sans)}
.it-who{color:var(--tone)}
.it-who b{display:inline-block;min-width:15px;border-radius:4px;background:var(--tone);color:var(--it-bg);font:700 10px/15px var(--it-sans);text-align:center}
.it-who span{margin-left:4px}
.it-who+.it-who::before{content:"›";margin:0 2px;color:var(--it-muted)}
.it-early{margin-right:4px;display:inline-block;width:5px;height:5px;border:1.3px solid;border-radius:50%}
.it-unseen{${UNSEEN}}
.it-members td{position:relative}
.it-members td:last-child{padding-right:6px}
:is(.it-members,.it-order,.it-members button):focus-visible{outline:2px solid var(--it-accent);outline-offset:-2px}
@container members (max-width:700px){
  ${columnWidths('.it-tight', [27, 11.5, 28.5, 12, 21])}
  .it-tight td:nth-child(even) .it-who span{${UNSEEN}}
}
@container members (max-width:470px){
  ${columnWidths(':is(table,.it-tight)', [31, 15, 20, 15, 19])}
  .it-members .it-who span{${UNSEEN}}
  .it-members thead th{padding-left:4px;font-size:10px}
}
@container overview (min-width:900px){
  .it-overview-grid{grid-template:minmax(0,1fr)/minmax(0,1fr) clamp(490px,49%,760px)}
  .it-members{border-top:0;border-left:1px solid var(--it-border)}
}
`;

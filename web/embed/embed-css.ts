export const embedCss = `
:host{display:block;margin:16px 0}
:host([hidden]){display:none}
.frame{all:initial;display:block;container-type:inline-size;overflow:hidden;direction:ltr;visibility:inherit;border:1px solid var(--it-border);border-radius:10px;background:var(--it-bg);color:var(--it-text);font:14px/1.5 var(--it-sans)}
.frame[data-theme=dark]{color-scheme:dark}
.frame[data-theme=light]{color-scheme:light}
p{margin:0}
[hidden]{display:none!important}
.status{padding:14px;color:var(--it-muted);overflow-wrap:anywhere}
.status[role=alert]{color:var(--it-error)}
.head{display:flex;flex-wrap:wrap;align-items:baseline;gap:4px 12px;padding:10px 14px 2px}
.title{min-width:0;font:700 14px var(--it-mono);overflow-wrap:anywhere}
select.title{padding:3px 6px;border:1px solid var(--it-border);border-radius:7px;background:var(--it-bg);color:inherit}
.views{display:flex;padding:2px;border-radius:8px;background:var(--it-raised)}
.views button{padding:3px 10px;border:0;border-radius:6px;background:none;color:var(--it-muted);font:500 12px var(--it-sans);cursor:pointer}
.views [aria-pressed=true]{background:var(--it-bg);color:var(--it-text)}
.it-overview{--it-overview-height:max(560px,100vh - 150px);margin-top:6px;border-top:1px solid var(--it-border)}
.it-overview:not([hidden])~.notices{padding-top:8px}
.verdict{flex:none;margin-left:auto;color:var(--it-muted);font-size:12px}
.answer{margin:4px 14px 6px;padding-left:10px;border-left:3px solid var(--it-accent);overflow-wrap:anywhere}
.verdict.clean{color:var(--it-ok)}
.it-scroller{max-height:640px}
.stepper{margin-top:4px;padding:10px 14px;border-top:1px solid var(--it-border)}
.sentence{min-height:3em;margin-top:10px;overflow-wrap:anywhere}
.details{display:grid;gap:12px;padding:0 14px 14px}
.details>*{min-width:0}
.details>:empty,.notices:empty{display:none}
.notices{padding:0 14px 12px;font-size:12px}
@container (min-width:860px){
  .details{grid-auto-flow:column;grid-auto-columns:1fr}
  .sentence{min-height:0}
}
@container (max-width:480px){.sentence{min-height:4.5em}}
:host([compact]) :is(.player:not(.clean) .head:not(:has(select)),.details){display:none}
`;

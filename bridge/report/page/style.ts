import { Markup } from './html.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1c2128; --soft: #5b6470; --rule: #dde1e6;
  --pass: #1a7f37; --fail: #cf222e; --error: #9a6700; --expected: #0969da; --shade: #f0f2f5;
  --glass: #c9d6b4; --off: #bcc9a6; --dot: #1f2a1c; --open: #9aa6b8; --wrong: #e01b24; --pending: #c26a00; --now: #dbeafe; }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f1216; --card: #181c22; --ink: #e3e7ec; --soft: #98a2ae; --rule: #2d343d;
    --pass: #4ac26b; --fail: #ff6b63; --error: #e3b341; --expected: #58a6ff; --shade: #222830;
    --glass: #0c1a2b; --off: #14263c; --dot: #cfe8ff; --open: #4a5568; --wrong: #ff5a50; --pending: #f0b232; --now: #1d3557; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 28px 20px 48px; max-width: 1080px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; font-weight: 600; }
h2 { margin: 32px 0 10px; font-size: 17px; font-weight: 600; }
h3, figcaption { margin: 16px 0 6px; font-size: 13px; font-weight: 600; color: var(--soft); }
p, ul { margin: 8px 0; }
code, pre { font: 13px/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
pre { margin: 0; white-space: pre-wrap; }
.soft, dt, th { color: var(--soft); }
.pass { --verdict: var(--pass); } .fail { --verdict: var(--fail); } .error { --verdict: var(--error); }
.empty { --verdict: var(--soft); }
.badge { display: inline-block; min-width: 4.6em; padding: 1px 8px; border-radius: 5px; background: var(--verdict);
  color: var(--card); font-size: .75em; font-weight: 700; text-align: center; text-transform: uppercase; vertical-align: .12em; }
.card { padding: 12px 18px; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
.figures { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
.figures .card { flex: 1 1 150px; color: var(--soft); font-size: 13px; }
.figures b { display: block; color: var(--ink); font-size: 21px; font-weight: 600; }
.list { padding: 0; }
.list > details + details { border-top: 1px solid var(--rule); }
summary { cursor: pointer; }
.list > details > summary { display: flex; flex-wrap: wrap; gap: 2px 12px; align-items: baseline; padding: 8px 18px; }
.list > details > summary:hover { background: var(--shade); }
.list > details > summary::before { content: "\\25B8"; color: var(--soft); }
.list > details[open] > summary::before { content: "\\25BE"; }
summary .soft { margin-left: auto; font-size: 13px; }
.body > details { margin-top: 10px; }
.body > details[open] { padding-left: 14px; border-left: 3px solid var(--rule); }
.body { padding: 0 18px 18px; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 4px 18px; align-items: baseline; margin: 8px 0; }
dd { margin: 0; white-space: pre-line; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 4px 16px 4px 0; text-align: left; vertical-align: top; }
th { font-weight: 500; } th, .fit { width: 1%; white-space: nowrap; } th:last-child { width: auto; }
.volts { width: auto; } .volts th { width: auto; padding-right: 40px; }
tr + tr > td { border-top: 1px solid var(--rule); }
.points { columns: 300px; padding-left: 18px; font-size: 14px; }
.meter { height: 8px; margin: 8px 0; border-radius: 4px; background: var(--shade); overflow: hidden; }
.meter div { height: 100%; background: var(--pass); }
.pair { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr)); gap: 0 18px; }
figure { margin: 0; }
.glass { display: block; width: 100%; border-radius: 6px; background: var(--glass); }
.glass path { fill: none; stroke-dasharray: .86 .14; stroke-width: .86; }
.off { stroke: var(--off); } .dot { stroke: var(--dot); } .open { stroke: var(--open); }
.extra, .missing { stroke: var(--wrong); } .missing { opacity: .3; } .early { stroke: var(--pending); }
.glass .flag { fill: var(--wrong); } .key b { color: var(--wrong); }
a { color: var(--expected); }
.key { font-size: 13px; color: var(--soft); }
.key svg { width: 11px; height: 11px; margin: 0 5px -1px 0; background: var(--glass); stroke-width: 1; }
.key span { margin-right: 16px; white-space: nowrap; }
.scroll { overflow-x: auto; }
.timing { display: block; width: 100%; min-width: 720px; font-size: 12px; }
.timing text { fill: var(--ink); } .timing .tick { fill: var(--soft); font-size: 10px; }
.timing path { fill: none; stroke: var(--ink); stroke-width: 1.3; stroke-linejoin: round; }
.timing .grid { stroke: var(--rule); stroke-width: 1; }
.timing .box { fill: var(--shade); stroke: var(--soft); stroke-width: 1; }
.timing .wanted { stroke: var(--expected); stroke-width: 6; opacity: .4; }
.timing .band { fill: var(--wrong); opacity: .16; }
.timing .marker { stroke: var(--wrong); }
.timing text.marker { fill: var(--wrong); stroke: none; font-weight: 600; }
`);

/** What the page's script adds. */
export const VIEWER_STYLE = new Markup(`
.viewer { margin-top: 14px; padding-top: 14px; border-top: 1px solid var(--rule); outline: none; }
.viewer button { padding: 3px 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--shade);
  color: inherit; font: inherit; font-size: 14px; cursor: pointer; white-space: nowrap; }
.viewer button:hover { border-color: var(--soft); }
.viewer button[aria-pressed="true"], .viewer .changed { border-color: var(--expected); background: var(--now); }
.viewer h3, .viewer figcaption { margin-top: 8px; }
.viewer .glass { max-height: 420px; }
.viewer figure:only-child { grid-column: 1 / -1; max-width: 720px; }
.controls, .registers { display: flex; flex-wrap: wrap; gap: 4px; align-items: center; }
.controls button { min-width: 34px; }
.track { flex: 1 1 260px; margin-left: 10px; }
.track input { display: block; width: 100%; margin: 0; accent-color: var(--expected); }
.track svg { display: block; width: calc(100% - 16px); height: 7px; margin: 1px 8px -8px; overflow: visible; }
.track path { stroke: var(--wrong); stroke-width: 3; vector-effect: non-scaling-stroke; }
p.status { display: flex; gap: 12px; align-items: baseline; margin: 10px 0 0; white-space: nowrap; }
p.status time { min-width: 5.4em; font-variant-numeric: tabular-nums; }
p.status strong { flex: 1; overflow: hidden; text-overflow: ellipsis; font-weight: 600; }
p.status span { overflow: hidden; text-overflow: ellipsis; font-size: 13px; }
p.status.wrong { color: var(--fail); }
.viewer .key { min-height: 1.5em; margin-bottom: 0; }
.key > span:has(span) { white-space: normal; }
.key output { float: right; }
.registers button { padding: 1px 7px; font-size: 13px; }
.registers span { color: var(--soft); }
.registers b, .lists ol { font: 12px/1.6 ui-monospace, "DejaVu Sans Mono", monospace; }
.registers b { font-weight: 700; }
.lists { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); gap: 0 18px; }
.lists ol { position: relative; height: 290px; margin: 0; padding: 0; overflow-y: auto; list-style: none;
  border: 1px solid var(--rule); border-radius: 6px; }
.lists li { display: flex; gap: 10px; padding: 0 8px; cursor: pointer; }
.lists li:hover { background: var(--shade); }
.lists li.now { background: var(--now); }
.lists li span { flex: 1 1 auto; white-space: pre-wrap; }
.lists i { flex: none; width: 4ch; color: var(--soft); font-style: normal; text-align: right; }
.lists .file, .lists .gap { background: var(--shade); color: var(--soft); cursor: default; }
.script em { flex: none; color: var(--fail); font-style: normal; }
.transfers i { width: 9ch; }
.transfers b { font-weight: 400; }
.transfers .latest { border-radius: 3px; background: var(--expected); color: var(--card); box-shadow: 0 0 0 2px var(--expected); }
.transfers small:empty { display: none; }
.transfers .data span, .transfers .read span, .transfers .reset span { flex-shrink: 0; }
.transfers small { flex: 0 4 auto; min-width: 10ch; color: var(--expected); font-size: inherit; text-align: right; }
.transfers .reset span { font-weight: 700; }
.transfers .mismatch { color: var(--fail); } .transfers .warning { color: var(--error); }
.transfers .now ~ li { opacity: .55; }
`);

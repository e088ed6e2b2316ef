export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f7f7f5; --card: #fff; --ink: #1c1f24; --quiet: #5d6570; --rule: #d9dce1; --line: #8a929e;
  --accent: #2456c4; --accent-fill: #ebf1fe; --good: #17703a; --warn: #8f5400; --warn-fill: #fff5e0;
  --bad: #b8241c; --bad-fill: #fdeeed;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #121418; --card: #1b1e24; --ink: #e6e8ec; --quiet: #9aa3b0; --rule: #333944; --line: #737d8c;
    --accent: #8ab0ff; --accent-fill: #1b2740; --good: #62cf8a; --warn: #f2b654; --warn-fill: #33280f;
    --bad: #ff8d84; --bad-fill: #3a1c1b;
  }
}
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 76rem; padding: 1.5rem 1rem 3rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25 }
h2 { margin: 2rem 0 0.6rem; font-size: 1.1rem }
h3 { margin: 0; font-size: 1rem }
p { margin: 0.25rem 0 }
code, pre { font: 0.87em/1.5 var(--mono) }
pre { margin: 0; white-space: pre-wrap }
ul { margin: 0; padding-left: 1.2rem }
summary { cursor: pointer; font-weight: 600 }
dl { display: flex; flex-wrap: wrap; gap: 0.6rem 2rem; margin: 1rem 0 }
dt { color: var(--quiet); font-size: 0.85rem }
dd { margin: 0; font-weight: 600 }
.card { margin: 0.6rem 0; padding: 0.7rem 0.9rem; background: var(--card); border: 1px solid var(--rule); border-radius: 8px }
.card.is-failed { border-left: 4px solid var(--bad) }
.card.is-warned { border-left: 4px solid var(--warn) }
.scrolls { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 0.92rem; overflow-wrap: normal }
th, td { padding: 0.3rem 1rem 0.3rem 0; text-align: left; vertical-align: top }
th { color: var(--quiet); font-weight: 500; white-space: nowrap }
td { border-top: 1px solid var(--rule) }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
.data { width: auto }
.data td { font: 0.85rem/1.5 var(--mono); white-space: pre }
.quiet, .skipped { color: var(--quiet); fill: var(--quiet) }
.passed { color: var(--good); fill: var(--good) }
.warned { color: var(--warn); fill: var(--warn) }
.failed { color: var(--bad); fill: var(--bad) }
svg { display: block; margin: 0 auto; fill: var(--ink); font: 12px var(--mono); text-anchor: middle }
marker { fill: var(--line) }
.name { font-weight: 700 }
.box rect { fill: var(--card); stroke: var(--line) }
.box.end rect { fill: var(--accent-fill); stroke: var(--accent) }
.box.withheld rect { stroke-dasharray: 4 3 }
.box.fan-out rect { fill: var(--warn-fill); stroke: var(--warn); stroke-width: 2 }
.box.broken rect { fill: var(--bad-fill); stroke: var(--bad); stroke-width: 2 }
.edge { fill: none; stroke: var(--line); stroke-width: 1.2 }
.edge.fan-out { stroke: var(--warn); stroke-width: 2.5 }
.rows { stroke: var(--card); stroke-width: 6; stroke-linejoin: round; paint-order: stroke }
.rows.fan-out { fill: var(--warn); font-weight: 700 }
`

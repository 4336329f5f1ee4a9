export const STYLE = `
:root { color-scheme: only light; }
body { margin: 0 auto; padding: 24px 20px 60px; max-width: 960px; background: white; color: #222;
  font: 15px/1.5 Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 34px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #ddd; font-size: 19px; }
header p, .help, figcaption { color: #555; }
header p { margin: 2px 0 10px; }
nav a { margin-right: 14px; color: #0077bb; white-space: nowrap; text-decoration: none; }
.warnings { margin: 0; padding: 8px 14px 8px 32px; border-left: 4px solid #ee7733; background: #fff5ec; }
.tables { display: flex; flex-wrap: wrap; gap: 0 40px; align-items: flex-start; }
.table { max-width: 100%; max-height: 480px; margin-bottom: 14px; overflow: auto; }
details { flex-basis: 100%; min-width: 0; }
summary { cursor: pointer; color: #0077bb; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
caption { padding-bottom: 2px; font-weight: bold; text-align: left; }
th, td { padding: 2px 18px 2px 0; border-top: 1px solid #eee; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: white; white-space: nowrap; }
pre { padding: 12px; background: #f6f6f6; overflow: auto; max-height: 900px; }
figure { margin: 0 0 26px; break-inside: avoid; }
figcaption { margin-left: min(88px, 10%); font-size: 14px; }
button { margin-left: 6px; padding: 1px 8px; border: 1px solid #ccc; border-radius: 4px;
  background: white; color: #555; font: inherit; font-size: 12px; cursor: pointer; }
.plot { position: relative; }
.drawing svg { display: block; width: 100%; height: auto; }
.area, .box, .dot, .read-out { position: absolute; }
.area { cursor: crosshair; touch-action: pan-y; }
.area * { pointer-events: none; }
.box { border: 1px solid #ee7733; background: #ee773322; }
.dot { width: 7px; height: 7px; margin: -5px; border: 1.5px solid #222; border-radius: 50%; background: white; }
.read-out { z-index: 1; padding: 4px 8px; border: 1px solid #bbb; border-radius: 4px;
  background: #fffffff0; font-size: 13px; white-space: pre; }
@media print { nav, button, .help { display: none; } pre, .table { max-height: none; } }
`;

/* The page's style sheet. */
#include "cli/html/figures.h"

static const char PROSE[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1d2329;background:#fff;"
    "max-width:1160px;margin:28px auto;padding:0 16px}"
    "h1{font-size:24px;margin:0;overflow-wrap:anywhere}"
    "h2{font-size:17px;margin:0 0 8px}"
    "dl{display:flex;flex-wrap:wrap;gap:10px 36px;margin:16px 0}"
    "dt{font-size:13px;color:#56606b}"
    "dd{font-size:22px;font-weight:600;margin:0}"
    "pre{background:#f4f5f7;padding:12px;border-radius:6px;overflow-x:auto;font-size:13px}"
    "code{background:#f1f3f5;padding:1px 5px;border-radius:4px;font-size:13px}"
    ".warning,.note{padding:6px 12px;margin:6px 0;border-left:4px solid #b0b0b0;"
    "overflow-wrap:anywhere}"
    ".warning{border-color:#e69f00;background:#fff6e0}";

static const char FIGURES[] =
    "figure,footer{margin:28px 0 0;min-width:0}"
    "figcaption{color:#56606b;font-size:13px;margin-top:8px}"
    "figcaption b{color:#1d2329;font-weight:600}"
    "figcaption code{white-space:nowrap}"
    "section{display:grid;gap:0 40px;"
    "grid-template-columns:repeat(auto-fit,minmax(min(var(--least),100%),1fr))}"
    ".large{--least:380px}.small{--least:250px}"
    "svg{display:block;width:100%;max-height:500px;font-size:12px;fill:#56606b}"
    ".small svg{height:290px}"
    ".grid{stroke:#e2e5e8}"
    ".mark{stroke:#222;stroke-dasharray:4}"
    ".positive{stroke:#56606b;stroke-opacity:.45}"
    ".negative{stroke:" NEGATIVE_COLOUR ";stroke-opacity:.7;stroke-dasharray:7 3}"
    ".disc{fill-opacity:.5}#groups .disc{fill-opacity:.8}"
    ".tiles{fill:none;stroke:#fff;stroke-width:.5}"
    ".side{fill:none;transform:scaleX(-1) rotate(-90deg)}"
    ".labels{text-anchor:middle;fill:#111;font-size:13px;pointer-events:none}"
    ".haloed{stroke:#fff;stroke-width:3;stroke-linejoin:round;paint-order:stroke}"
    ".weights{stroke-width:7}"
    ".number{font-weight:600}";

static const char LEVELS[] =
    ".level{display:grid;grid-template-columns:190px 1fr;font-size:13px;line-height:1.25}"
    ".level small{display:block;color:#56606b;font-size:12px}"
    ".level>:first-child{padding:2px 8px;border-left:3px solid transparent}"
    ".answer>:first-child{border-color:#1d2329;background:#f1f3f5}"
    ".cells{position:relative;min-height:34px;margin:1px 0;"
    "background:repeating-linear-gradient(135deg,#d5d9dd 0 1px,#fff 1px 4px)}"
    ".cells p{position:absolute;top:0;bottom:0;margin:0;display:grid;place-content:center;"
    "background:linear-gradient(#fff7,#fff7),var(--c);box-shadow:inset -.7px 0 #fff;"
    "container-type:inline-size;font-size:12px}"
    "@container(max-width:46px){.cells span{display:none}}"
    ".zoom>:last-child{position:relative}"
    ".zoom svg{height:38px;fill:#e6e9ec}"
    ".zoom span{position:absolute;left:0;right:0;text-align:center;bottom:2px;font-size:12px}";

static const char TABLE[] =
    "#members:has(details:not([open])) .more{display:none}"
    "summary{cursor:pointer;color:" POSITIVE_COLOUR ";font-size:14px;margin-top:6px}"
    "table{border-collapse:collapse;width:100%;font-size:14px}"
    "td,th{text-align:right;padding:5px 0 5px 20px;border-bottom:1px solid #e2e5e8}"
    "td{white-space:nowrap;font-variant-numeric:tabular-nums}"
    "th{font-size:13px;vertical-align:bottom}"
    "tr>:first-child{text-align:left;padding-left:0}"
    ".names{text-align:left;white-space:normal;padding-left:36px}"
    "div.names{padding-left:0}"
    ".names code{display:inline-block;white-space:pre-wrap;overflow-wrap:anywhere;margin:1px 0}"
    "i{display:inline-block;width:11px;height:11px;border-radius:50%;margin-right:8px}"
    "@media print{*{print-color-adjust:exact}}";

/* On a phone, a community's names go under its numbers. */
static const char NARROW[] =
    "@media(max-width:640px){"
    "dl{gap:8px 24px}dd{font-size:18px}"
    ".labels{font-size:16px}"
    ".level{grid-template-columns:118px 1fr;font-size:11px}"
    ".level small,.zoom span{font-size:10px}.level small span{display:none}"
    "table,tbody{display:block}"
    "tr{display:flex;flex-wrap:wrap;border-bottom:1px solid #e2e5e8;padding:4px 0}"
    "td,th{flex:1 1 1px;min-width:0;border:0;padding:2px 0 2px 4px}th{font-size:11px}"
    "th.names{display:none}td.names{flex-basis:100%;padding-left:0}"
    "[data-side]:before{content:attr(data-side);display:inline-block;width:36px;color:#56606b;"
    "font-size:12px}}";

void put_style(FILE *page)
{
    fprintf(page, "<style>%s\n%s\n%s\n%s\n%s</style>\n", PROSE, FIGURES, LEVELS, TABLE, NARROW);
}

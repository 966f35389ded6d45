#pragma once

namespace meetings {

inline constexpr const char* page_style = R"css(
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { margin: 0 auto; max-width: 1360px; padding: 24px; background: #fff; color: #1c2530; overflow-wrap: anywhere;
  font: 14px/1.4 system-ui, sans-serif }
h1 { margin: 0; font-size: 26px }
h2 { margin: 32px 0 10px; padding-bottom: 4px; border-bottom: 2px solid #1c2530; font-size: 19px }
h3 { margin: 22px 0 6px; font-size: 16px }
h2, h3, h4 { break-after: avoid }
p { margin: 4px 0 }
small, .quiet { color: #515e6d; font-size: 12px; font-weight: normal }
nav { display: flex; flex-wrap: wrap; gap: 6px; margin-top: 14px }
nav a { padding: 3px 11px; border-radius: 14px; background: #edf1f6; color: inherit; text-decoration: none }
nav a:hover { background: #d8e3f0 }
.trouble { margin: 6px 0; padding: 8px 12px; border-left: 4px solid #c4432f; border-radius: 4px; background: #fcf1ee;
  break-inside: avoid }

.agenda > div { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(205px, 100%), 1fr)); gap: 5px }
.agenda h3 { grid-column: 1 / -1; margin: 12px 0 0; font-size: 14px }
.agenda .meeting { padding: 4px 8px; font-size: 13px }
.meeting { padding: 1px 4px; border-left: 3px solid hsl(var(--hue) 55% 42%); border-radius: 4px;
  background: hsl(var(--hue) 70% 91%); font-size: 12px; line-height: 1.25; break-inside: avoid }
.meeting b, .meeting small { display: block }
.meeting b { font-weight: 600 }
.meeting small { color: #3a4654 }
.meeting .note { font-style: italic }
.moved { outline: 1px dashed #1c2530; outline-offset: -1px }

.weeks { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(560px, 100%), 1fr)); gap: 12px 28px;
  align-items: start }
.week { display: grid; grid-template-columns: 38px repeat(var(--days), minmax(0, 1fr)); column-gap: 3px;
  break-inside: avoid }
.week small { font-size: 11px }
.day { display: contents }
.day h4 { grid-row: 1; margin: 0 0 3px; font-size: 12px; text-align: center }
.closed { grid-row: 2 / -1; background: #dde2e9 }
.open { z-index: 1; background: #f7f9fb }
.hour { z-index: 2; grid-column: 1 / -1; border-top: 1px solid #ccd4de; color: #515e6d; font-size: 11px }
.busy { z-index: 3; padding: 1px 4px; line-height: 1.2;
  background: repeating-linear-gradient(135deg, #d3dae3 0 4px, #e6eaf0 4px 8px) }
.week .meeting { z-index: 4; margin: 1px 0 }

@media screen and (max-width: 640px) {
  body { padding: 14px }
  h1 { font-size: 21px }
  .weeks, .week { display: block }
  .day { display: grid; grid-template-columns: 92px minmax(0, 1fr); padding: 4px 0; border-top: 1px solid #dde2e9 }
  .day > * { grid-area: auto / 2 !important }
  .day h4 { grid-area: 1 / 1 !important; margin-top: 4px; text-align: left }
  .free::after { content: "free"; padding: 3px 8px; color: #515e6d; font-size: 12px }
  .hour, .closed, .open { display: none }
  .week .meeting, .busy { margin: 1px 0; padding: 3px 8px; border-radius: 4px; font-size: 14px }
  .week small { display: inline; margin-right: 6px; font-size: 12px }
}

@media print {
  body { padding: 0 }
  nav { display: none }
  .attendee { break-inside: avoid }
}
)css";

}  // namespace meetings

// The looks. Icons are cut out with `clip-path`, since a content security policy may forbid images.

const CSS = `
:host {
  --_page: var(--varistore-background, light-dark(#f5f6f8, #17191d));
  --_card: var(--varistore-surface, light-dark(#fff, #22252b));
  --_text: var(--varistore-text, light-dark(#1c1f24, #e9eaee));
  --_quiet: var(--varistore-muted, light-dark(#5b616c, #a6acb8));
  --_line: var(--varistore-line, light-dark(#e1e4e9, #343943));
  --_edge: var(--varistore-border, light-dark(#8b919c, #737b89));
  --_accent: var(--varistore-accent, light-dark(#1d5fd1, #86b4ff));
  --_error: var(--varistore-error, light-dark(#b3261e, #ff9d94));
  --_warning: var(--varistore-warning, light-dark(#7d4e00, #f0c36a));
  --_radius: var(--varistore-radius, 10px);
  --_tint: color-mix(in srgb, var(--_text) 7%, transparent);
  display: flex; box-sizing: border-box; inline-size: 100%; max-block-size: 100dvh; container-type: inline-size;
  color-scheme: light dark; background: var(--_page); color: var(--_text); accent-color: var(--_accent);
  font: var(--varistore-font, 0.875rem/1.4 system-ui, sans-serif);
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
p, fieldset { margin: 0; }
:focus-visible { outline: 2px solid var(--_accent); outline-offset: 1px; }
[tabindex]:focus-visible { outline-offset: -2px; }
[part~=group-title]:focus-visible { outline: 0; text-decoration: underline 2px var(--_accent); text-underline-offset: 4px; }

.form { display: flex; flex: 1; min-inline-size: 0; }
.main { position: relative; display: flex; flex: 1; flex-direction: column; min-inline-size: 0; min-block-size: 0; }
nav { flex: none; inline-size: 13em; padding: 14px 10px; overflow: auto; border-inline-end: 1px solid var(--_line); scrollbar-width: thin; }
[part~=link] {
  display: block; inline-size: 100%; margin-block-end: 2px; padding-inline: calc(12px + var(--depth) * 14px) 12px;
  border: 0; background: none; text-align: start; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
[part~=current] { background: color-mix(in srgb, var(--_accent) 14%, transparent); font-weight: 600; }
[part=toolbar], [part=content] { padding-inline: max(24px, (100cqi - 69em) / 2); }
[part=toolbar] { display: flex; flex-wrap: wrap; gap: 10px 14px; align-items: center; padding-block: 14px; border-block-end: 1px solid var(--_line); }
[part~=search] { flex: 1 1 11em; }
label { display: inline-flex; flex: none; gap: 6px; align-items: center; min-block-size: 24px; }
[part=layers] { display: flex; flex-wrap: wrap; max-inline-size: 100%; padding: 2px; border-radius: calc(var(--_radius) * 0.8); background: var(--_tint); }
[part=layer] { position: relative; flex: auto; justify-content: center; padding: 4px 14px; border-radius: calc(var(--_radius) * 0.6); }
[part=layer] input { position: absolute; inset: 0; inline-size: 100%; block-size: 100%; margin: 0; border-radius: inherit; appearance: none; }
[part=layer]:has(:checked) { background: var(--_card); color: var(--_accent); box-shadow: 0 0 0 1px var(--_edge); }
[part=found] { padding: 56px 24px; color: var(--_quiet); text-align: center; }
[part=found].unseen { position: absolute; inline-size: 1px; block-size: 1px; padding: 0; overflow: hidden; clip-path: inset(50%); }
[part=content] { flex: auto; padding-block-end: 28px; overflow: auto; scrollbar-width: thin; overflow-wrap: anywhere; }
section { padding-block-start: 20px; }
section:has(> [hidden]) + section { padding-block-start: 10px; }
.many > section { content-visibility: auto; }
[part~=row]:empty { block-size: 5.6em; }
.many [part~=row] { content-visibility: auto; contain-intrinsic-block-size: auto 4em; }
[part=group-title] { margin: 0; font-size: 1em; font-weight: 600; }
h2[part=group-title] { font-size: 1.2em; }
[part=group-description], [part=description], [part=caption] { color: var(--_quiet); font-size: 0.93em; }
[part=card] { margin-block-start: 10px; overflow: clip; border: 1px solid var(--_line); border-radius: var(--_radius); background: var(--_card); }

[part~=row] {
  position: relative; display: grid; grid-template-columns: minmax(0, 1fr) auto 28px; column-gap: 8px; align-items: center;
  padding-block: 11px; padding-inline: 16px 8px; box-shadow: 0 -1px var(--_line);
}
[part~=changed]::before { content: ''; position: absolute; inset-block: 12px; inset-inline-start: 0; border-inline-start: 3px solid var(--_accent); border-start-end-radius: 3px; border-end-end-radius: 3px; }
.words { padding-inline-end: 12px; }
[part=title] { font-weight: 600; }
[part=deprecated] { color: var(--_warning); font-size: 0.93em; }
.state { margin-block-start: 3px; color: var(--_quiet); font-size: 0.86em; }
[part=source] { margin-inline-end: 8px; }
[part~=changed] [part=source] { color: var(--_accent); }
[part~=locked] [part=source]::before {
  content: ''; display: inline-block; inline-size: 10px; block-size: 12px; margin-inline-end: 5px; vertical-align: -1px; background: currentColor;
  clip-path: path(evenodd, 'M1.5 5V3.5a3.5 3.5 0 0 1 7 0V5H10v7H0V5zM3 5h4V3.5a2 2 0 0 0-4 0z');
}
[part~=badge]:not(:empty) { display: inline-block; margin-inline-end: 6px; padding: 0 8px; border-radius: 1em; color: var(--_warning); background: color-mix(in srgb, var(--_warning) 13%, transparent); }
[part=refusal] { grid-column: 1 / -1; justify-self: start; color: var(--_error); font-size: 0.93em; }
[part=refusal]:not(:empty) { margin-block-start: 6px; }
[part=control] { display: flex; min-inline-size: 0; padding: 0; border: 0; }
[part=control]:disabled { opacity: 0.55; }
[part~=reset] { grid-area: 1 / 3; }
.wide > [part=control] { grid-area: 2 / 1 / auto / -1; margin-block-start: 10px; margin-inline-end: 8px; }
.wide > [part=control] > *, .text > * { flex: 1; }

button, [part~=input] { min-inline-size: 0; min-block-size: 32px; padding: 4px 10px; border: 1px solid var(--_edge); border-radius: calc(var(--_radius) * 0.7); background: var(--_card); color: inherit; font: inherit; }
button:enabled:hover:not([part~=current], [aria-disabled=true]) { background: var(--_tint); }
::placeholder { color: var(--_quiet); opacity: 1; }
select, .text, .slider, [type=password] { inline-size: 15em; }
.text, .slider, .nullable { display: flex; gap: 10px; align-items: center; min-inline-size: 0; }
.text > *, [type=range] { inline-size: 100%; min-inline-size: 0; }
[type=number] { inline-size: 7.5em; font-variant-numeric: tabular-nums; }
.slider [type=number] { flex: none; inline-size: 4.8em; }
.nullable > label { order: -1; color: var(--_quiet); }
.wide > * > .nullable, .wide > .nullable { flex-direction: column; align-items: stretch; }
[type=checkbox] { flex: none; inline-size: 16px; block-size: 16px; margin: 0; }
textarea[part] { inline-size: 100%; max-block-size: 20em; padding-block: 6px; field-sizing: content; resize: vertical; }
textarea.json { font-family: ui-monospace, monospace; font-size: 0.93em; }
[part][aria-invalid] { border-color: var(--_error); outline-color: var(--_error); }
[part~=add] { padding-inline: 14px; }
.icon { display: inline-grid; flex: none; place-items: center; inline-size: 28px; padding: 0; border: 0; background: none; color: var(--_quiet); }
.icon::before { content: ''; inline-size: 16px; block-size: 16px; background: currentColor; }
.icon[aria-disabled=true] { opacity: 0.35; }
[part~=reset]::before { clip-path: path('M2 1.5h1.5v2.1A6.3 6.3 0 1 1 1.8 9h1.5a4.8 4.8 0 1 0 1-4H7v1.5H2z'); }
[part~=up]::before, [part~=down]::before { clip-path: path('M8 4.5l5.5 5.5-1 1L8 6.6 3.5 11l-1-1z'); }
[part~=down]::before { rotate: 180deg; }
[part~=remove]::before { clip-path: path('M4 3l4 4 4-4 1 1-4 4 4 4-1 1-4-4-4 4-1-1 4-4-4-4z'); }

[part=entry] { display: flex; gap: 6px; align-items: start; margin-block-end: 8px; }
[part=entry].wide { padding: 10px; padding-inline-end: 4px; border: 1px solid var(--_line); border-radius: calc(var(--_radius) * 0.8); }
.content, .fields { display: flex; flex: 1; flex-wrap: wrap; gap: 8px 10px; min-inline-size: 0; }
.content { align-items: center; min-block-size: 32px; }
.content > :not([role=switch]), .cell { flex: 1 1 8em; inline-size: auto; min-inline-size: 0; }
.wide > .content > *, .cell.wide { flex-basis: 100%; }
.tools { display: flex; }
.wide > .tools { align-self: end; }
.cell { display: grid; grid-template: auto minmax(32px, auto) / minmax(0, 1fr); gap: 3px; align-content: start; align-items: center; }
.cell.boolean { flex: 0 1 auto; }
.cell > :not([role=switch]) { inline-size: 100%; }

@media (forced-colors: none) {
  select[part] {
    --_arm: transparent 42%, var(--_quiet) 0 62%, transparent 0; padding-inline-end: 30px; appearance: none; text-overflow: ellipsis;
    background: linear-gradient(45deg, var(--_arm)), linear-gradient(-45deg, var(--_arm)), var(--_card);
    background-position: right 16px center, right 11px center; background-size: 5px 5px; background-repeat: no-repeat;
  }
  select[part]:dir(rtl) { background-position: left 11px center, left 16px center; }
  [role=switch] { inline-size: 40px; block-size: 24px; border-radius: 12px; background: var(--_edge); appearance: none; }
  [role=switch]::before { content: ''; display: block; inline-size: 18px; block-size: 18px; margin: 3px; border-radius: 50%; background: var(--_card); }
  [role=switch]:checked { background: var(--_accent); }
  [role=switch]:checked::before { margin-inline-start: 19px; }
}
@media (prefers-reduced-motion: no-preference) { [role=switch]::before { transition: margin 0.12s; } }
@media (forced-colors: active) {
  .icon::before, [part~=locked] [part=source]::before { background: ButtonText; }
  [part~=current], [part=layer]:has(:checked) { text-decoration: underline; }
}
@container (width < 46em) {
  .form { flex-direction: column; }
  nav { display: flex; gap: 2px; inline-size: auto; padding: 10px 12px 3px; border: 0; }
  [part~=link] { flex: none; inline-size: auto; max-inline-size: 14em; margin: 0; padding-inline: 12px; }
  [part=toolbar] { padding: 8px 12px 12px; }
  nav[hidden] + * > [part=toolbar] { padding-block-start: 12px; }
  [part=content] { padding-inline: 12px; }
}
@container (width < 33em) {
  [part=layers] { flex-basis: 100%; }
  [part~=row]:not(.boolean) > [part=control] { grid-area: 2 / 1 / auto / -1; margin-block-start: 8px; margin-inline-end: 8px; }
  [part~=row]:not(.boolean) > [part=control] > *, .nullable > :first-child:not([role=switch]) { flex: 1; min-inline-size: 0; }
  .nullable > label { order: 0; }
  [part=entry].wide { flex-direction: column; align-items: stretch; padding: 10px 10px 2px; }
  .tools { justify-content: end; }
}
`;

/** A sheet can be adopted only in the document that made it. */
const sheets = new WeakMap<Document, CSSStyleSheet[]>();

export function styleSheetFor(owner: Document): CSSStyleSheet[] {
  if (!sheets.has(owner) && owner.defaultView) {
    const sheet = new owner.defaultView.CSSStyleSheet();
    sheet.replaceSync(CSS);
    sheets.set(owner, [sheet]);
  }
  return sheets.get(owner) ?? [];
}

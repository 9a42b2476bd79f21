// Things to press: buttons, menus, tabs, switches, search and file pickers.
import { may } from "./api.js";
import { Spinner } from "./display.js";
import { Icon } from "./icons.js";
import { cx, html, useEffect, useLayoutEffect, useRef, useState } from "./preact.js";
import { titleOf, useTitles } from "./titles.js";
import { toast } from "./toast.js";

/** An async `onClick` keeps the button busy, so a double click acts once; what it throws becomes a toast.
 * It is left out for a login without the permission that it `needs`. */
export function Button({ kind, small, icon, label, href, onClick, busy, class: name, needs, children, ...rest }) {
  const [running, setRunning] = useState(false);
  if (needs && !may(needs)) return null;
  const classes = cx("btn", kind, small && "small", icon && !children && "icon-only", name);
  const waiting = busy || running;
  const content = html`${busy ? html`<${Spinner} />` : icon && html`<${Icon} name=${icon} />`}${children}`;
  if (href) return html`<a class=${classes} href=${href} aria-label=${label} title=${label} ...${rest}>${content}</a>`;
  async function click(event) {
    if (waiting) return event.preventDefault();
    try {
      const result = onClick?.(event);
      if (result instanceof Promise) {
        setRunning(true);
        await result;
      }
    } catch (error) {
      toast.error(error);
    } finally {
      setRunning(false);
    }
  }
  return html`<button type="button" class=${classes} aria-label=${label} title=${label} aria-busy=${waiting || undefined}
    onClick=${click} ...${rest}>${content}</button>`;
}

/** Moves the focus among `elements` for an arrow, Home or End key, and returns the one it reached. */
function rove(event, elements, [back, forward]) {
  const at = elements.indexOf(document.activeElement);
  const to = { [back]: at - 1, [forward]: (at + 1) % elements.length, Home: 0, End: -1 }[event.key];
  if (to === undefined) return undefined;
  event.preventDefault();
  event.stopPropagation();
  elements.at(to)?.focus();
  return elements.at(to);
}

function MenuList({ items, anchor, label, onClose }) {
  const list = useRef();
  useLayoutEffect(() => {
    const menu = list.current;
    const button = anchor.getBoundingClientRect();
    menu.showPopover();
    const fitsBelow = button.bottom + menu.offsetHeight + 8 < innerHeight;
    menu.style.top = `${fitsBelow ? button.bottom + 4 : Math.max(4, button.top - menu.offsetHeight - 4)}px`;
    menu.style.left = `${Math.max(4, button.right - menu.offsetWidth)}px`;
    menu.querySelector("a, button:enabled")?.focus();
  }, []);
  const choose = (item) => async () => {
    list.current.hidePopover();
    try {
      await item.onClick?.();
    } catch (error) {
      toast.error(error);
    }
  };
  const entry = (item) => {
    if (item === "-") return html`<hr />`;
    const content = html`${item.icon && html`<${Icon} name=${item.icon} />`}${item.label}`;
    if (item.href) return html`<a role="menuitem" href=${item.href}>${content}</a>`;
    return html`<button type="button" role="menuitem" class=${cx(item.danger && "danger")} disabled=${item.disabled}
      onClick=${choose(item)}>${content}</button>`;
  };
  return html`<div ref=${list} class="menu floating" popover="auto" role="menu" aria-label=${label}
    onToggle=${(event) => event.newState === "closed" && onClose()} onClick=${(event) => event.stopPropagation()}
    onKeyDown=${(event) => rove(event, [...list.current.querySelectorAll("a, button:enabled")], ["ArrowUp", "ArrowDown"])}>
    ${items.filter(Boolean).map(entry)}
  </div>`;
}

/** `items` (or a function that gives them) are {label, onClick or href, icon, danger, disabled}, and "-" for a line. */
export function Menu({ items, label, children, ...rest }) {
  const [anchor, setAnchor] = useState(null);
  const open = (event) => {
    event.stopPropagation();
    setAnchor(event.currentTarget);
  };
  return html`
    <${Button} kind=${children ? undefined : "quiet"} small=${!children} icon=${children ? undefined : "more"} label=${label}
      aria-haspopup="menu" aria-expanded=${anchor !== null} onClick=${open} ...${rest}>${children}<//>
    ${anchor && html`<${MenuList} items=${typeof items === "function" ? items() : items} anchor=${anchor} label=${label}
      onClose=${() => setAnchor(null)} />`}`;
}

/** Options are plain values, [value, label] pairs or {value, label}. */
export function asOption(option) {
  if (Array.isArray(option)) return { value: option[0], label: option[1] };
  return typeof option === "object" ? { value: option.id, ...option } : { value: option, label: option };
}

export function Tabs({ tabs, value, onChange, label }) {
  const onKeyDown = (event) => rove(event, [...event.currentTarget.children], ["ArrowLeft", "ArrowRight"])?.click();
  const list = useRef();
  useEffect(() => {
    const { current } = list;
    const chosen = current.querySelector("[aria-selected=true]");
    if (chosen) current.scrollLeft = chosen.offsetLeft - (current.clientWidth - chosen.offsetWidth) / 2;
  }, [value, tabs.filter((tab) => tab?.badge).length]);
  return html`<div ref=${list} class="tabs" role="tablist" aria-label=${label} onKeyDown=${onKeyDown}>
    ${tabs.filter(Boolean).map(asOption).map((tab) => html`
      <button type="button" role="tab" key=${tab.value} aria-selected=${tab.value === value} tabindex=${tab.value === value ? 0 : -1}
        onClick=${() => onChange(tab.value)}>${tab.label}${tab.badge}</button>`)}
  </div>`;
}

export const Segmented = ({ options, value, onChange, label }) => html`
  <div class="segmented" role="group" aria-label=${label}>
    ${options.map(asOption).map((option) => html`
      <button type="button" aria-pressed=${option.value === value} onClick=${() => onChange(option.value)}>${option.label}</button>`)}
  </div>`;

/** With `codes`, such as "ptlg", each option has its display name after it. */
export function Select({ options, value, onChange, label, placeholder, codes, ...rest }) {
  useTitles();
  const all = [...(placeholder ? [{ value: "", label: placeholder }] : []), ...options.map(asOption)];
  return html`<select aria-label=${label} value=${String(value ?? "")}
    onChange=${(event) => onChange(all[event.target.selectedIndex].value)} ...${rest}>
    ${all.map((option) => html`<option value=${String(option.value)}>${option.label}${titleOf(codes, option.value) && ` ${titleOf(codes, option.value)}`}</option>`)}
  </select>`;
}

export const Switch = ({ checked, onChange, label, children, ...rest }) => html`
  <label class="check">
    <input type="checkbox" role="switch" checked=${checked} aria-label=${label}
      onChange=${(event) => onChange(event.target.checked)} ...${rest} />${children}
  </label>`;

export const Search = ({ value, onChange, label = "Search", ...rest }) => html`
  <span class="search">
    <${Icon} name="search" />
    <input type="search" aria-label=${label} placeholder=${label} value=${value} autocomplete="off" spellcheck=${false}
      onInput=${(event) => onChange(event.target.value)} ...${rest} />
  </span>`;

export function FileDrop({ onFile, accept, label = "Choose a file, or drop it here", hint, file }) {
  const [over, setOver] = useState(false);
  const drag = (isOver) => (event) => {
    event.preventDefault();
    setOver(isOver);
    if (event.type === "drop" && event.dataTransfer.files[0]) onFile(event.dataTransfer.files[0]);
  };
  const pick = ({ target }) => {
    if (target.files[0]) onFile(target.files[0]);
    target.value = ""; // so that the same file, corrected, can be chosen again
  };
  return html`<label class=${cx("dropzone", over && "over")} onDragOver=${drag(true)} onDragLeave=${drag(false)} onDrop=${drag(false)}>
    <${Icon} name="upload" /><strong>${file?.name ?? label}</strong>${hint && html`<span class="hint">${hint}</span>`}
    <input class="sr-only" type="file" accept=${accept} onChange=${pick} />
  </label>`;
}

/** The Clipboard API exists only over HTTPS and on localhost. */
export function CopyButton({ text, label = "Copy" }) {
  const copy = () => navigator.clipboard.writeText(text).then(() => toast("Copied."));
  return navigator.clipboard ? html`<${Button} small icon="copy" onClick=${copy}>${label}<//>` : null;
}

// A limit that is edited in place, and the arrow keys that move among such cells.
import { amountText, inForce, inForceText } from "../limits/parts.js";
import { cx, html, isNoLimit, limitText, NO_LIMIT, parseAmount, Switch, toast, useLayoutEffect, useRef, useState } from "../ui/index.js";
import { stage, unstage, useDrafted } from "./draft.js";
import { isManager, isUnit, spec } from "./settings.js";

export const settingText = (name, value) => amountText(spec(name).unit, value);

/** The nearest cell in a direction, skipping those that can't take the focus. */
function neighbour(from, key) {
  const cell = from.closest("td, th");
  if (key === "ArrowLeft" || key === "ArrowRight") {
    const cells = [...cell.parentElement.querySelectorAll("[data-cell]")];
    return cells[cells.findIndex((other) => cell.contains(other)) + (key === "ArrowLeft" ? -1 : 1)];
  }
  const step = key === "ArrowUp" ? "previousElementSibling" : "nextElementSibling";
  for (let row = cell.parentElement[step]; row; row = row[step]) {
    const found = row.cells[cell.cellIndex]?.querySelector("[data-cell]");
    if (found) return found;
  }
  return undefined;
}

/** A table's onKeyDown. */
export function moveAmongCells(event) {
  if (!event.key.startsWith("Arrow") || event.altKey || !event.target.matches("[data-cell]")) return;
  event.preventDefault();
  const next = neighbour(event.target, event.key);
  next?.focus();
  if (next?.dataset.cell === "row" && /Up|Down/.test(event.key)) next.click();
}

function Editor({ first, entry, label, onDone }) {
  const input = useRef();
  const finished = useRef(false);
  const [text, setText] = useState(first.text);
  const read = (typed) => {
    try {
      return { value: Number(parseAmount(typed.replace(/ ?bp$/i, ""), { min: entry.minimum, max: entry.maximum })) };
    } catch (error) {
      return { fault: error.message };
    }
  };
  const finish = (value, focus) => {
    if (finished.current) return;
    finished.current = true;
    onDone(value, focus);
  };
  useLayoutEffect(() => {
    const element = input.current;
    element.focus();
    if (first.select) element.select();
    // Scrolling a long tree, or a day roll, may take the row away while it is being typed in.
    return () => finish(read(element.value).value);
  }, []);
  const { value, fault } = read(text);
  function onKeyDown(event) {
    if (event.key === "Escape") return finish(undefined, "stay");
    const typed = read(event.target.value);
    const move = { Enter: "ArrowDown", ArrowDown: "ArrowDown", ArrowUp: "ArrowUp" }[event.key];
    if (!move) return;
    event.preventDefault();
    event.stopPropagation();
    if (!typed.fault) finish(typed.value, neighbour(event.target, move) ?? "stay");
  }
  function onBlur({ target }) {
    if (!document.hasFocus() || finished.current) return; // another window: the typing goes on later
    const typed = read(target.value);
    if (typed.fault && target.value.trim()) toast(`“${target.value}” was not taken for ${label}. ${typed.fault}`, { tone: "warning" });
    finish(typed.value);
  }
  const note = text.trim() && (fault ?? (/[a-z]/i.test(text) && !isNoLimit(value) && limitText(value)));
  return html`<span class="editor">
    <input ref=${input} class="num" value=${text} aria-label=${label} aria-invalid=${Boolean(fault)} autocomplete="off" spellcheck=${false}
      onInput=${(event) => setText(event.target.value)} onKeyDown=${onKeyDown} onBlur=${onBlur} />
    ${note && html`<${EditorNote} input=${input} fault=${fault}>${note}<//>`}
  </span>`;
}

/** In the top layer, so that no scrolling table clips it. */
function EditorNote({ input, fault, children }) {
  const note = useRef();
  useLayoutEffect(() => {
    const box = (input.current ?? note.current.previousElementSibling).getBoundingClientRect();
    note.current.togglePopover(true);
    Object.assign(note.current.style, { top: `${box.bottom + 4}px`, left: `${Math.max(4, box.right - note.current.offsetWidth)}px` });
  });
  return html`<span ref=${note} popover="manual" role="status" class=${cx("editor-note", fault && "text-breach")}>${children}</span>`;
}

/**
 * `when` is intraday, next_day or own. `current` is the saved value, and `version` the group's or the account's.
 * With `same`, a value that merely repeats another column is shown faintly. So is one that is `overruled` by a tighter one.
 */
export function LimitCell({ ptlg, account, name, tradable, when = "intraday", current, version, same, readOnly, overruled, title }) {
  const setting = { kind: when === "own" ? "own_limit" : "limit", ptlg, account, name, tradable, effective: when === "own" ? "intraday" : when };
  const drafted = useDrafted(setting);
  const [editing, setEditing] = useState(null);
  const button = useRef();
  const refocus = useRef(false);
  useLayoutEffect(() => {
    if (refocus.current && !editing) button.current?.focus();
    refocus.current = false;
  }, [editing]);

  const entry = spec(name);
  const label = [entry.label, tradable, { next_day: "next day", own: "own limit" }[when], account ?? ptlg].filter(Boolean).join(", ");
  const value = drafted ?? current;
  const mayEdit = when === "own" ? isUnit && entry.own : isManager && !(entry.next_day && when === "intraday");
  const tone = drafted !== undefined ? "drafted" : same || overruled || isNoLimit(value) ? "faint" : when === "next_day" && "staged";
  const shown = same && drafted === undefined && when === "next_day" && same !== "value" ? "Same" : settingText(name, value);
  if (readOnly || !mayEdit) return html`<span class=${cx("cell", tone)} title=${title}>${shown}</span>`;

  if (entry.unit === "switch") {
    return html`<span class=${cx("cell", tone)}><${Switch} data-cell label=${label} checked=${value === 1}
      onChange=${(on) => stage({ edit: { ...setting, value: Number(on) }, old: current, version })}><span class="switch-word">${shown}</span><//></span>`;
  }
  // The version is the one on screen when typing began, so a save that lands meanwhile is a conflict.
  const begin = (text) => setEditing({ text: text ?? limitText(value), select: text === undefined, version, current });
  if (editing) {
    const onDone = (typed, focus) => {
      if (typed !== undefined) stage({ edit: { ...setting, value: typed }, old: editing.current, version: editing.version });
      refocus.current = focus === "stay";
      setEditing(null);
      focus?.focus?.();
    };
    return html`<${Editor} first=${editing} entry=${entry} label=${label} onDone=${onDone} />`;
  }
  function onKeyDown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Delete" || event.key === "Backspace") unstage(setting);
    else if (event.key === "F2") begin();
    else if (/^[\d.]$/.test(event.key)) begin(event.key);
    else if (event.key === "n" && BigInt(entry.maximum) === NO_LIMIT) begin("n");
    else return;
    event.preventDefault();
  }
  const old = drafted !== undefined && settingText(name, current);
  const spoken = old ? `${label}: ${old} → ${shown}, unsaved` : `${label}: ${shown}`;
  return html`<button ref=${button} type="button" data-cell class=${cx("cell", tone)} aria-label=${spoken} title=${title}
    onClick=${() => begin()} onKeyDown=${onKeyDown}>
    ${old && html`<s title="Saved value">${old}</s>${" "}`}<span>${shown}</span>
  </button>`;
}

const valueIn = (source, name, tradable) => (tradable ? source.tradables[tradable]?.[name] : source.limits[name]) ?? spec(name).default;

export const ownLimit = (settings, name, tradable) =>
  settings.own_limits?.find((own) => own.name === name && (own.tradable || "") === (tradable || ""))?.value;

/** A LimitCell that reads its value from a group's or an account's settings. */
export function SettingCell({ settings, name, tradable, when = "intraday", showSame }) {
  const today = valueIn(settings, name, tradable);
  const values = { intraday: today, next_day: valueIn(settings.next_day, name, tradable), own: ownLimit(settings, name, tradable) ?? spec(name).default };
  const notYet = settings.new || (tradable && !settings.account && !settings.tradables[tradable]);
  const same = when === "next_day" && !notYet && values.next_day === today && (showSame ? "value" : true);
  if (when === "own" && !spec(name).own) return null;
  const limit = notYet ? undefined : inForce(settings, name, tradable);
  const overruled = limit && when !== "next_day" && values[when] !== limit.value && limit.own !== null;
  return html`<${LimitCell} ptlg=${settings.ptlg} account=${settings.account} name=${name} tradable=${tradable} when=${when} current=${values[when]}
    version=${settings.version} same=${same} overruled=${overruled} title=${limit && inForceText(spec(name).unit, limit)} readOnly=${when === "next_day" ? settings.deleted : notYet} />`;
}

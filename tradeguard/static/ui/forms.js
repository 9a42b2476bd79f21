// Forms that show the API's errors beside their fields.
import { asOption, Button, FileDrop, Select } from "./controls.js";
import { ErrorNote } from "./display.js";
import { limitText, NO_LIMIT, parseAmount } from "./format.js";
import { useId } from "./hooks.js";
import { createContext, cx, html, useContext, useLayoutEffect, useRef, useState } from "./preact.js";

const FormContext = createContext(null);

/** Takes "25m" or "No limit". `onChange` gets a BigInt, or null while the text is empty or wrong. */
export function AmountInput({ value, onChange, min = 0n, max = NO_LIMIT, label, ...rest }) {
  const [typed, setTyped] = useState(null);
  const [fault, setFault] = useState("");
  // The hint's line outlasts the focus, or the button below would move from under the click that takes the focus.
  const [spelt, setSpelt] = useState(false);
  const input = useRef();
  const empty = value === null || value === undefined || value === "";
  useLayoutEffect(() => input.current.setCustomValidity(fault), [fault]);
  function onInput({ target }) {
    setTyped(target.value);
    setSpelt(/[a-z]/i.test(target.value));
    try {
      onChange(target.value.trim() ? parseAmount(target.value, { min, max }) : null);
      setFault("");
    } catch (error) {
      onChange(null);
      setFault(error.message);
    }
  }
  const readAs = typed !== null && !empty && limitText(value) !== typed;
  return html`
    <input ref=${input} class="num" autocomplete="off" spellcheck=${false} aria-label=${label} ...${rest}
      aria-invalid=${Boolean(fault) || rest["aria-invalid"]} value=${typed ?? (empty ? "" : limitText(value))}
      onInput=${onInput} onBlur=${() => fault || setTyped(null)} onFocus=${(event) => event.target.select()} />
    ${fault ? html`<span class="field-error">${fault}</span>` : spelt && html`<span class="hint num">${readAs ? limitText(value) : "\u00a0"}</span>`}`;
}

/** Holds its fields' values and calls `onSubmit(values)`. `children` may be a function of (values, set). */
export function Form({ initial = {}, onSubmit, submit = "Save", danger, disabled, onCancel, inline, reset, actions, children }) {
  const [values, setValues] = useState(initial);
  const [error, setError] = useState(null);
  const [busy, setBusy] = useState(false);
  const shown = useRef(new Set()).current;
  const set = (name, value) => setValues((old) => ({ ...old, [name]: value }));
  async function send(event) {
    event.preventDefault();
    if (busy || disabled) return;
    setBusy(true);
    setError(null);
    try {
      await onSubmit(values);
      if (reset) setValues(initial);
    } catch (caught) {
      setError(caught);
    } finally {
      setBusy(false);
    }
  }
  const unplaced = Object.entries(error?.fields ?? {}).filter(([name]) => !shown.has(name));
  const general = error?.general ? { lines: [...error.general, ...unplaced.map(([, text]) => text)] } : error;
  return html`<form class=${cx("form", inline && "inline")} onSubmit=${send}>
    <${FormContext.Provider} value=${{ values, set, shown, errors: error?.fields ?? {} }}>
      ${typeof children === "function" ? children(values, set) : children}
    <//>
    <${ErrorNote} error=${general} />
    <div class="row actions">
      ${actions}
      ${onCancel && html`<${Button} onClick=${onCancel}>Cancel<//>`}
      <${Button} type="submit" kind=${danger ? "danger" : "primary"} busy=${busy} disabled=${disabled}>${submit}<//>
    </div>
  </form>`;
}

function Control({ type, value, onChange, options, ...rest }) {
  if (options) return html`<${Select} options=${options} value=${value} onChange=${onChange} ...${rest} />`;
  if (type === "amount") return html`<${AmountInput} value=${value} onChange=${onChange} ...${rest} />`;
  if (type === "file") return html`<${FileDrop} file=${value} onFile=${onChange} accept=${rest.accept} />`;
  const onInput = (event) => onChange(event.target.value);
  if (type === "textarea") return html`<textarea value=${value ?? ""} onInput=${onInput} ...${rest} />`;
  return html`<input type=${type} value=${value ?? ""} onInput=${onInput} autocomplete="off" ...${rest} />`;
}

/** A labelled input: by `name` inside a Form, or with `value` and `onChange` anywhere. */
export function Field({ name, label, hint, type = "text", error, class: className, ...rest }) {
  const form = useContext(FormContext);
  const id = useId();
  const bound = form && name;
  const value = bound ? form.values[name] : rest.value;
  const onChange = (next) => {
    if (bound) form.set(name, next);
    rest.onChange?.(next);
  };
  useLayoutEffect(() => {
    form?.shown.add(name);
    return () => form?.shown.delete(name);
  }, [name]);
  // A list without a placeholder shows its first option, so that is its value.
  const first = rest.options?.length && !rest.placeholder ? asOption(rest.options[0]).value : undefined;
  useLayoutEffect(() => {
    if (bound && value === undefined && first !== undefined) form.set(name, first);
  }, [value, first]);
  const fault = error ?? (bound ? form.errors[name] : undefined);
  const shared = { id, name, "aria-invalid": fault ? true : undefined, "aria-describedby": fault || hint ? `${id}-note` : undefined };
  return html`<div class=${cx("field", className)}>
    ${type === "checkbox"
      ? html`<label class="check"><input type="checkbox" ...${rest} ...${shared} checked=${Boolean(value)}
          onChange=${(event) => onChange(event.target.checked)} />${label}</label>`
      : html`<label for=${id}>${label}</label><${Control} type=${type} ...${rest} ...${shared} value=${value} onChange=${onChange} />`}
    ${(fault || hint) && html`<span id="${id}-note" class=${fault ? "field-error" : "hint"} role=${fault ? "alert" : undefined}>${fault ?? hint}</span>`}
  </div>`;
}

import { html, useApi, useId, useLayoutEffect, useRef } from "../ui/index.js";

/**
 * A firm may have thousands of accounts, so one is typed, and not chosen from a menu. A firm with none sees no box.
 * @param {{value: string, onChange: (name: string) => void, placeholder?: string}} props
 */
export function AccountFilter({ value, onChange, placeholder = "All accounts" }) {
  const id = useId();
  const [box, told] = [useRef(/** @type {HTMLInputElement | null} */ (null)), useRef(value)];
  // Only a value from elsewhere replaces the text, which may be on its way to a longer name.
  useLayoutEffect(() => {
    if (box.current && value !== told.current) box.current.value = value;
    told.current = value;
  }, [value]);
  /** @type {{account: string, title: string}[]} */
  const accounts = useApi("accounts/").data?.accounts ?? [];
  if (!accounts.length && !value) return null;
  /** @param {Event & {target: HTMLInputElement}} event */
  function typed({ target, type }) {
    const name = target.value.trim().toUpperCase();
    if (type !== "change" && name && !accounts.some((each) => each.account === name)) return;
    told.current = name;
    onChange(name);
  }
  return html`
    <input ref=${box} type="search" aria-label="Account" placeholder=${placeholder} maxlength="100" list=${id} defaultValue=${value}
      onInput=${typed} onChange=${typed} />
    <datalist id=${id}>${accounts.map((each) => html`<option value=${each.account}>${each.title}</option>`)}</datalist>`;
}

// The yearly review: making a pack, reading it, and signing it off.
import {
  api,
  apiUrl,
  Badge,
  Button,
  Callout,
  Card,
  date,
  dateTime,
  Empty,
  Field,
  Form,
  formDialog,
  html,
  Loaded,
  may,
  me,
  mount,
  Page,
  Table,
  toast,
  useApi,
} from "../ui/index.js";

/**
 * @typedef {{id: number, clearer: string, since: string, until: string, sha256: string, made_by: string, made_at: string}} Made
 * @typedef {Made & {signed_by: string, signed_at: string | null, comment: string}} Pack
 * @typedef {{packs: Pack[], due: string | null, since: string, today: string}} Listing
 */

/** @param {Pack} pack */
const days = (pack) => `${date(pack.since)} to ${date(pack.until)}`;

/** @param {Pack} pack */
function sign(pack) {
  const fields = html`
    <p>You confirm that you have reviewed pack ${pack.id}, of ${days(pack)}. The audit trail records your name with the file's SHA-256,
      which begins <code>${pack.sha256.slice(0, 16)}</code>. That can't be undone.</p>
    <${Field} name="comment" label="Findings (optional)" type="textarea" maxlength="500" />`;
  /** @param {{comment?: string}} values */
  const onSubmit = ({ comment }) => api.post(`reviews/${pack.id}/sign/`, { sha256: pack.sha256, comment });
  return formDialog({ title: "Sign this review off?", wide: false, submit: "Sign off", fields, onSubmit });
}

/** @param {{listing: Listing, reload: () => Promise<void>}} props */
function NewPack({ listing: { due, since, today }, reload }) {
  /** @param {{since: string, until: string}} values */
  async function make(values) {
    toast(`Pack ${(await api.post("reviews/", values)).id} is ready to download.`);
    await reload();
  }
  return html`<${Card} title="New pack">
    <div class="stack">
      ${due && html`<${Callout} tone=${due <= today ? "warning" : "info"}>The next review ${due < today ? "was" : "is"} due on ${date(due)}.<//>`}
      <${Form} key=${since} initial=${{ since, until: today }} submit="Make the pack" onSubmit=${make}>
        <${Field} name="since" type="date" label="First day" max=${today} required />
        <${Field} name="until" type="date" label="Last day" max=${today} required />
      <//>
    </div>
  <//>`;
}

function Review() {
  const from = useApi("reviews/");
  /** @param {Pack} pack */
  const signature = (pack) =>
    pack.signed_at
      ? html`<${Badge} tone="ok" icon="check">${pack.signed_by}<//> <span class="hint">${dateTime(pack.signed_at)}</span><p>${pack.comment}</p>`
      : html`<span class="muted">Not yet</span>`;
  /** @type {(false | {key: string, label?: string, num?: boolean, class?: string, render?: (pack: Pack) => unknown})[]} */
  const columns = [
    { key: "id", label: "Pack" },
    me.scope === "exchange" && { key: "clearer", label: "Clearer" },
    { key: "since", label: "Days", class: "nowrap", render: days },
    {
      key: "made_by",
      label: "Made by",
      render: (pack) => html`${pack.made_by} <span class="hint nowrap">${dateTime(pack.made_at)}</span>`,
    },
    { key: "signed_by", label: "Signed off", render: signature },
    {
      key: "actions",
      num: true,
      render: (pack) => html`<div class="row end">
        <${Button} small icon="download" download="" href=${apiUrl(`reviews/${pack.id}/pack.xlsx`)}>Excel<//>
        ${may("set_clearer") && pack.clearer === me.firm && !pack.signed_at && html`<${Button} small onClick=${() => sign(pack).then(from.reload)}>Sign off<//>`}
      </div>`,
    },
  ];
  const empty = html`<${Empty} title="No packs yet">A manager of the whole clearer makes one, and signs it off.<//>`;
  return html`<${Page} title="Yearly review" lead="Each limit with its peaks, breaches, changes and Advice's value, as a workbook to sign off.">
    <${Loaded} from=${from}>${(/** @type {Listing} */ listing) => html`<div class="grid aside">
      <div class="stack"><${Card} flush><${Table} label="Review packs" rows=${listing.packs} rowKey="id" columns=${columns} empty=${empty} /><//></div>
      <div class="stack">${may("set_clearer") && html`<${NewPack} listing=${listing} reload=${from.reload} />`}</div>
    </div>`}<//>
  <//>`;
}

mount(Review);

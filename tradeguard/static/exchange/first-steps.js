// What an installation still needs before an order is checked against a limit.
import { apiUrl, Badge, Button, Card, html, Table } from "../ui/index.js";

/** @typedef {{ text: string, href: string, done: unknown }} Step */

const Welcome = () => html`<${Card} title="Welcome to TradeGuard">
  <div class="stack">
    <p>One workbook sets up your firms, groups, trading IDs, accounts, series and limits. You see what it holds, or its
      faults by sheet and line, and then all of it is in force at once.</p>
    <div class="row">
      <${Button} icon="download" download="" href=${apiUrl("workbook.xlsx", { template: 1 })}>Download the template<//>
      <${Button} kind="primary" href="/workbook/">Import your workbook<//>
    </div>
  </div>
<//>`;

/** @param {{ counts: Record<string, number>, date: string | null }} props */
export function FirstSteps({ counts, date }) {
  /** @type {Step[]} */
  const steps = [
    { text: "Add a participant and its clearer", href: "/operations/firms/", done: counts.participants },
    { text: "Give it a trading ID", href: "/operations/trading-ids/", done: counts.trading_ids },
    { text: "Give the clearer a Risk Limit Manager's login", href: "/operations/logins/", done: counts.managers },
    {
      text: "Upload the instruments and their margin rates",
      href: "/operations/uploads/",
      done: counts.series + counts.staged_uploads,
    },
    { text: "Roll to a business day, which lists them", href: "/day-roll/", done: date && counts.series },
    { text: "Set the first limits, as the manager. Until then they are open", href: "/", done: counts.limits },
  ];
  if (steps.every(({ done }) => done)) return null;
  const columns = [
    { key: "step", label: "Step", render: (/** @type {Step} */ { text, href }) => html`<a href=${href}>${text}</a>` },
    {
      key: "done",
      label: "State",
      num: true,
      render: (/** @type {Step} */ { done }) =>
        done ? html`<${Badge} tone="ok" icon="check">Done<//>` : html`<${Badge}>To do<//>`,
    },
  ];
  const note = counts.participants
    ? "After these, the trading IDs' orders are checked."
    : "The workbook does all but the login. Or take them one by one.";
  return html`${!counts.participants && html`<${Welcome} />`}
    <${Card} flush title="First steps" note=${note}><${Table} label="First steps" columns=${columns} rows=${steps} /><//>`;
}

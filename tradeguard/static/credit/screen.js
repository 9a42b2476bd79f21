// The Credit screen: the tree of accounts in money, and one account's detail.
import { Empty, html, mount, Page } from "../ui/index.js";

mount(() => html`<${Page} title="Accounts"><${Empty} title="There are no accounts yet" /><//>`);

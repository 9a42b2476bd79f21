// The menu of an account.
import { buttonItems } from "../ptlg/buttons.js";
import { may, url } from "../ui/index.js";
import { accountItems } from "./account-actions.js";
import { targetOf, viewOf } from "./accounts.js";
import { flatten } from "./flatten.js";

/** All but the buttons. @param {string} account */
export const moreItems = (account) => [
  ...(may("flatten") ? [{ label: "Flatten…", icon: "undo", onClick: () => flatten(account) }] : []),
  { label: "Stress", icon: "alert", href: url("/stress/", { account }) },
  ...accountItems(account, Boolean(viewOf(account)?.participant)),
  { label: "Audit trail", icon: "clock", href: url("/audit/", { account }) },
  { label: "Peak utilization", icon: "chart", href: url("/utilization/", { account }) },
];

/** @param {string} account */
export const rowItems = (account) => [...buttonItems(targetOf(account)), "-", ...moreItems(account)];

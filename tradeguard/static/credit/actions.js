// The menu of an account.
import { buttonItems } from "../ptlg/buttons.js";
import { url } from "../ui/index.js";
import { targetOf } from "./accounts.js";

/** All but the buttons. @param {string} account */
export const moreItems = (account) => [
  { label: "Audit trail", icon: "clock", href: url("/audit/", { account }) },
  { label: "Peak utilization", icon: "chart", href: url("/utilization/", { account }) },
];

/** @param {string} account */
export const rowItems = (account) => [...buttonItems(targetOf(account)), "-", ...moreItems(account)];

// The menu of a row. Its dialogs are loaded when first used.
import { renameItems } from "../exchange/rename.js";
import { live, may, url } from "../ui/index.js";
import { buttonItems } from "./buttons.js";
import { stage } from "./draft.js";
import { isComing } from "./groups.js";
import { isManager, refreshSettings, saved } from "./settings.js";

export const review = async () => (await import("./dialogs/review.js")).review();
export const addGroup = async (participant) => (await import("./dialogs/add-group.js")).addGroup(participant);
export const copyLimits = async (ptlg) => (await import("./dialogs/copy-limits.js")).copyLimits(ptlg);
const templates = () => import("../limits/template-dialogs.js");
export const askForLimit = async (about) => (await import("../limits/ask.js")).askForLimit(about).then(refreshSettings);

function deleteGroup({ ptlg, version }) {
  stage({ edit: { kind: "group", ptlg, effective: "next_day", value: 0 }, old: 1, version });
  return review();
}

export function settingItems({ field, name }) {
  const group = field === "ptlg" ? saved.get().groups?.get(name) : undefined;
  const participant = field === "participant" ? name : group?.participant;
  return [
    isManager && { label: "Add group…", icon: "plus", onClick: () => addGroup(participant) },
    isManager && group && { label: "Copy limits to…", icon: "copy", onClick: () => copyLimits(name) },
    isManager && group && { label: "Apply a template…", onClick: async () => (await templates()).applyTemplate({ to: [name] }).then(refreshSettings) },
    may("set_clearer") && group && { label: "Save as a template…", onClick: async () => (await templates()).saveAsTemplate(name, false) },
    isManager && group && { label: "Delete group…", icon: "trash", disabled: group.base || group.deleted, onClick: () => deleteGroup(group) },
    ...renameItems(field, name),
    group && !group.new && { label: "Advice on its limits", icon: "info", href: url("/advice/", { ptlg: name }) },
    group && { label: "Audit trail", icon: "clock", href: url("/audit/", { ptlg: name }) },
    group && { label: "Peak utilization", icon: "chart", href: url("/utilization/", { ptlg: name }) },
  ].filter(Boolean);
}

export function rowItems(target) {
  const buttons = isComing(live.get().groups?.get(target.name), saved.get().groups?.get(target.name)) ? [] : buttonItems(target);
  const settings = settingItems(target);
  return [...buttons, buttons.length > 0 && settings.length > 0 && "-", ...settings];
}

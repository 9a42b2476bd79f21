// The UI kit. Pages import everything from here.
export * from "./api.js";
export * from "./chart.js";
export * from "./controls.js";
export * from "./dialog.js";
export * from "./display.js";
export * from "./format.js";
export * from "./forms.js";
export * from "./hooks.js";
export * from "./icons.js";
export * from "./live.js";
export * from "./pages.js";
export * from "./preact.js";
export * from "./table.js";
export * from "./titles.js";
export * from "./toast.js";

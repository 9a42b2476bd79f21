// The types of preact.js, for tsc. The browser's copies of the libraries carry none.
import type { VNode } from "preact";

export { Component, createContext, Fragment, h, render } from "preact";
export * from "preact/hooks";

export function html(strings: TemplateStringsArray, ...values: unknown[]): VNode;
export function cx(...names: unknown[]): string;

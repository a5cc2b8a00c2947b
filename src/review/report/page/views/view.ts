import type { Child } from "../dom.js";

/** What one tab shows. */
export interface View {
  /** The number beside the tab's name. */
  readonly total?: number;
  /** It outlives each rendering, so that its fields keep their text and the focus. */
  readonly toolbar?: HTMLElement;
  render(): Child[];
}

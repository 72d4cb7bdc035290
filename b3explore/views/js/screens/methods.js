// @ts-check
// The methods of search, by the names that Python gives them.

import { SUBSETS } from "../subsets/method.js";
import { TEXTBOOK } from "../textbook/method.js";
import { FAMILIES } from "./family.js";

/** @type {Record<string, import("./family.js").Method<any>>} */
const METHODS = { subsets: SUBSETS, textbook: TEXTBOOK };

/** @param {{key: string, method: string, family: string}} lane */
export function recordingFor({ key, method, family }) {
  return Object.assign(new METHODS[method].Recording(key), { method: METHODS[method], family: FAMILIES[family] });
}

// @ts-check
// The methods of search, by the names that Python gives them.

import { LOGGED } from "../logged/method.js";
import { SUBSETS } from "../subsets/method.js";
import { TEXTBOOK } from "../textbook/method.js";
import { FAMILIES } from "./family.js";

/** @type {Record<string, import("./family.js").Method<any>>} */
const METHODS = { subsets: SUBSETS, textbook: TEXTBOOK, logged: LOGGED };

/** @param {{key: string, method: string, family: string}} lane */
export function recordingFor({ key, method, family }) {
  return Object.assign(new METHODS[method].Recording(key), { method: METHODS[method], family: FAMILIES[family] });
}

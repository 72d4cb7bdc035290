// @ts-check
// A problem of one's own. All that is known of it is the way down to the node.

import { FAMILIES } from "../screens/family.js";
import { PathPicture } from "../textbook/path_picture.js";

FAMILIES.space = {
  Picture: PathPicture,
  question: ({ problem, minimize }) => `Which solution of ${problem} ${minimize ? "costs least" : "is worth most"}?`,
};

// @ts-check
// Somebody else's search. All that is known of its problem is the way down to the node.

import { FAMILIES } from "../screens/family.js";
import { PathPicture } from "../textbook/path_picture.js";

FAMILIES.outside = { Picture: PathPicture };

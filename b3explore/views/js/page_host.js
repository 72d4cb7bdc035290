// Connects a stage to the data in a saved page.

import { Stage } from "./stage.js";

const saved = { ...JSON.parse(document.getElementById("state").textContent), whole_page: true };
document.body.append(new Stage({ get: (name) => saved[name] }).element);

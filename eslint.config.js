import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "target/", "test-results/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { ignores: ["static/"], languageOptions: { globals: globals.node } },
  {
    files: ["static/offline.js", "static/start-worker.js"],
    languageOptions: { globals: globals.worker },
  },
];

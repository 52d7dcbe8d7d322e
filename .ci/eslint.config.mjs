// `.ci/run` copies this beside the tools that it installs.
import js from "@eslint/js";

export default [js.configs.recommended, { languageOptions: { globals: { WebAssembly: "readonly" } } }];

import js from "@eslint/js";

// The type checker knows the globals of the browser and of Node.js, so it finds undefined names.
export default [js.configs.recommended, { rules: { "no-undef": "off", eqeqeq: "error" } }];

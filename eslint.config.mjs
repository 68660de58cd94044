import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist", ".hosts"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts", "scripts/**/*.ts", "bench/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Codes arrive as plain numbers, and components will add their own.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
    },
  },
  // `VbMsgBoxStyle | Long` says more to a reader than `number` does. An empty interface adds to another.
  {
    files: ["src/client/generated/**"],
    rules: {
      "@typescript-eslint/no-redundant-type-constituents": "off",
      "@typescript-eslint/no-empty-object-type": "off",
    },
  },
  // `require` is how a module is loaded on first use without making its caller asynchronous.
  { rules: { "@typescript-eslint/no-require-imports": "off" } },
);

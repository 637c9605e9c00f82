import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';

/** Lowest first. A folder imports only from the layers below its own. */
const LAYERS = [
  ['sdk/core'],
  ['sdk/crypto', 'sdk/chain'],
  ['sdk/messaging', 'sdk/events', 'sdk/appchain'],
  ['sdk/deploy', 'sdk/node', 'sdk/console'],
  ['tasks'],
  ['scripts'],
];
const RUNS_ON_NODE_ONLY = ['sdk/deploy', 'sdk/node', 'tasks', 'scripts'];

const importRules = LAYERS.flatMap((layer, level) =>
  layer.map((folder) => {
    const barred = LAYERS.slice(level)
      .flat()
      .filter((other) => other !== folder)
      .map((other) => other.replace('sdk/', ''));
    const patterns = [
      barred.length > 0 && {
        regex: `^(\\.\\./)+(sdk/)?(${barred.join('|')})(/|$)`,
        message: 'Imports run one way: see docs/architecture.md.',
      },
      folder.startsWith('sdk/') && {
        regex: '^(hardhat|@nomicfoundation/hardhat-)',
        message: 'The SDK works without Hardhat.',
      },
      !RUNS_ON_NODE_ONLY.includes(folder) && {
        regex: `^(node:|(${builtinModules.join('|')})$)`,
        allowTypeImports: true,
        message: 'This folder also runs in a browser.',
      },
    ].filter(Boolean);
    return {
      files: [`${folder}/**/*.{ts,tsx}`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['artifacts', 'cache', 'coverage', 'dist', 'sdk/typechain'] },
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unnecessary-condition': ['error', { allowConstantLoopConditions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
    },
  },
  importRules,
  {
    files: ['test/**', '**/*.{cjs,mjs}'],
    extends: [ts.configs.disableTypeChecked],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off', 'no-undef': 'off' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);

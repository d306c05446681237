import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

// A folder of lib/ may import only those before it, types included. docs/architecture.md explains them.
const LAYERS =
  'base libraries schema binding constraints check messages validators engine formats openapi fastify cli'.split(' ')

const oneWay = LAYERS.map((layer, index) => {
  const later = [...LAYERS.slice(index + 1).map((folder) => `${folder}/`), 'index', 'core', 'browser', 'hibernate']
  const patterns = [{ regex: `^\\.\\./(${later.join('|')})`, message: `${layer}/ comes before that.` }]
  if (layer !== 'fastify')
    patterns.push({ regex: '^fastify(-plugin)?(/|$)', message: 'Only fastify/ imports Fastify.' })
  return {
    files: [`lib/${layer}/**/*.ts`],
    // It names the type of a request, for the app's own functions.
    ignores: ['lib/base/context.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] }
  }
})

export default defineConfig(
  { ignores: ['dist', '.tap', 'coverage'] },
  oneWay,
  {
    files: ['lib/*.{ts,mts}'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^\\./cli/', message: 'The plugin loads none of cli/.' }] }
      ]
    }
  },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/page/*.mjs', 'test/package/browser.test.mjs'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.{ts,mts}'],
    extends: [typescript.configs.recommended]
  },
  {
    files: ['lib/**/*.{ts,mts}', 'examples/**/*.mts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Fastify tells its two styles of plugin, hook and handler apart by `async`.
      '@typescript-eslint/require-await': 'off'
    }
  },
  {
    files: ['test/types/*.mts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }] }
  }
)

import js from '@eslint/js'
import { fileURLToPath } from 'node:url'
import typescript from 'typescript-eslint'
import { layersRule } from './scripts/layers-rule.mjs'

/** Imports point one way, toward core: each package, with those that it may use. */
const packages = {
  core: [],
  columnar: ['core'],
  io: ['core'],
  postgres: ['core', 'io'],
  spark: ['core', 'io'],
  zod: ['core'],
  testkit: ['core', 'columnar'],
  cli: ['core', 'columnar', 'io', 'postgres', 'spark', 'testkit'],
}

const packageRules = Object.entries(packages).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(twinframe|@twinframe/(?!(${[...allowed, '$'].join('|')})/)|(\\.\\./)+(${Object.keys(packages).join('|')})/src)`,
            message: `${name} may import only its own files and @twinframe/{${allowed.join(',')}}/….`,
          },
          { regex: '^fp-ts/(?!HKT$|lib/.*\\.js$)', message: "Node's ESM loader takes only fp-ts/lib/Name.js." },
        ],
      },
    ],
  },
}))

/**
 * The layers inside each package, from the top down. A layer lists folders of `src`, or files without their extension.
 * Each may import only from itself and from the layers below it.
 */
const layers = {
  core: [
    ['index', 'dynamic', 'for-engines', 'modules'],
    ['analysis', 'jobs'],
    ['dataset'],
    ['columns', 'engine'],
    ['expression'],
    ['functions'],
    ['memory'],
    ['schema'],
    ['warnings'],
    ['errors'],
    ['base64', 'counts', 'graph', 'host', 'printable'],
  ],
  io: [
    ['index', 'workers'],
    ['jobs'],
    ['report'],
    ['datasets'],
    ['excel'],
    ['csv', 'lakes', 'parquet'],
    ['json', 'arrow'],
    ['cells', 'runs'],
    ['table'],
    ['text', 'codecs'],
    ['bytes'],
    ['generated'],
  ],
  postgres: [['index'], ['datasets'], ['reading', 'writing'], ['catalog'], ['session'], ['wire'], ['sql']],
  testkit: [
    ['index'],
    ['checks', 'conformance'],
    ['arbitraries', 'plans', 'rows'],
    ['array-engine', 'columnar', 'runner'],
  ],
  zod: [['index'], ['codecs'], ['translate'], ['checks'], ['definitions']],
  cli: [['main'], ['terminal', 'commands'], ['pipeline'], ['files'], ['request']],
  columnar: [
    ['index'],
    ['engine'],
    ['modules', 'runner'],
    ['workers'],
    ['actions/diagnosis'],
    ['actions'],
    ['operators/open'],
    ['operators/join', 'operators/window', 'operators/groups'],
    ['operators/aggregate'],
    ['operators/partition'],
    ['operators/sort', 'operators/streaming'],
    ['compute/spill'],
    ['compute/expressions'],
    ['compute/functions'],
    ['compute/boundary'],
    ['compute/keys'],
    ['compute/lists', 'compute/tables'],
    ['compute/vectors'],
    ['plan/optimiser', 'plan/physical'],
    ['plan/statistics'],
    ['plan', 'runtime'],
    ['storage'],
    ['memory'],
    ['threads'],
    ['generated'],
  ],
  spark: [
    ['index'],
    ['engine'],
    ['files'],
    ['actions'],
    ['translate', 'script'],
    ['plan'],
    ['query', 'functions'],
    ['connect'],
    ['sql', 'optional-dependency'],
  ],
}

const layerRules = Object.entries(layers).map(([name, stack]) => ({
  files: [`packages/${name}/src/**`],
  rules: { 'twinframe/layers': ['error', fileURLToPath(new URL(`packages/${name}/src`, import.meta.url)), stack] },
}))

export default typescript.config(
  { ignores: ['**/dist', '**/generated', '**/.cache', 'coverage', 'tests/release/*.*.*/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      // The compiler does this for TypeScript, and knows each platform's globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['packages/*/src/**'],
    rules: { '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }] },
  },
  {
    // AssemblyScript has 64-bit literals, and `==` is its only equality.
    files: ['packages/*/kernels/**'],
    rules: { eqeqeq: 'off', 'no-loss-of-precision': 'off' },
  },
  { plugins: { twinframe: { rules: { layers: layersRule } } } },
  packageRules,
  ...layerRules,
)

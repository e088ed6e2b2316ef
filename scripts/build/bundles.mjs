import { chmodSync, copyFileSync, writeFileSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { build } from 'rolldown'
import { root, subpaths } from '../project.mjs'
import { inlineFpTs } from './fp-ts.mjs'
import { pureConstants } from './pure.mjs'
import { wasmForEachTarget } from './wasm.mjs'

const publicEntries = Object.fromEntries(subpaths.map(({ name, source }) => [name, source]))

/** What Spark's executors run. The Spark engine looks for it beside its own file. */
const serve = join(root, 'packages/spark/src/script/serve.ts')

/** What the columnar engine's workers import to load a user's module. That engine looks for it in the same way. */
const servers = { serve, 'serve-module': join(root, 'packages/columnar/src/modules/serve.ts') }

const command = join(root, 'packages/cli/src/main.ts')

const isDependency = id => !id.startsWith('.') && !isAbsolute(id) && !/^(@twinframe|fp-ts)\//.test(id)

const bundle = (input, output, plugins = []) =>
  build({
    cwd: root,
    input,
    external: isDependency,
    platform: 'neutral',
    tsconfig: join(root, 'tsconfig.json'),
    transform: { target: 'es2022' },
    output: { minifyInternalExports: false, comments: { jsdoc: false }, ...output },
    plugins: [inlineFpTs(), ...plugins],
  })

/** One file for each module, so that a bundler takes only those that a program reaches. */
export const bundleForBundlers = dir =>
  bundle(
    publicEntries,
    {
      dir,
      format: 'esm',
      preserveModules: true,
      preserveModulesRoot: join(root, 'packages'),
      entryFileNames: ({ name }) => `${name.replace(/^.*node_modules/, 'vendor')}.mjs`,
    },
    [wasmForEachTarget(), pureConstants()],
  )

/** Its imports are static, so that a bundler which takes Node's build can follow them. */
const moduleOver = ({ fileName, exports }) => `import './decimal.mjs'
export { ${exports.join(', ')} } from './${fileName}'
`

/** Code that several entries need goes into a chunk that they share, so each loads only its own, in a few files. */
export async function bundleForNode(dir) {
  const { output } = await bundle(
    { ...publicEntries, ...servers, command },
    {
      dir,
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunk-[name].cjs',
      strict: true,
      esModule: true,
      // Jest's sandbox has `require`, but no `import()`.
      dynamicImportInCjs: false,
      // Left to itself, the bundler would cut these two, which nearly every program loads whole, into many files.
      codeSplitting: {
        groups: [
          { name: 'core', test: /packages[\\/]core[\\/]src[\\/](?!dynamic)/, priority: 1 },
          { name: 'columnar', test: /packages[\\/]columnar[\\/]src[\\/](?!generated.workers|modules.(load|serve))/ },
        ],
      },
      paths: { 'decimal.js': './decimal.cjs' },
    },
  )
  for (const chunk of output.filter(({ isEntry, name }) => isEntry && name in publicEntries))
    writeFileSync(join(dir, `${chunk.name}.mjs`), moduleOver(chunk))
  for (const file of ['decimal.cjs', 'decimal.mjs']) copyFileSync(new URL(file, import.meta.url), join(dir, file))
  chmodSync(join(dir, 'command.cjs'), 0o755)
}

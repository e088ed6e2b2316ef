// Builds the workspaces into dist/, the one package that users install. `--no-types` leaves the declarations as they are.
//
//   dist/node    CommonJS, and an ES module over each entry, so that `import` and `require` share classes and state
//   dist/module  ES modules, for bundlers
//   dist/types   declarations for both
import { createHash } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './project.mjs'

const { values: flags } = parseArgs({ options: { 'no-types': { type: 'boolean' } } })

const PARTS = {
  node: async folder => (await import('./build/bundles.mjs')).bundleForNode(folder),
  module: async folder => (await import('./build/bundles.mjs')).bundleForBundlers(folder),
  types: async folder => (await import('./build/declarations.mjs')).emitDeclarations(folder),
}

const ONLY_FOR_TESTS = 'with-assertions.ts'

function fingerprint() {
  const folders = ['scripts/build', ...readdirSync(join(root, 'packages')).map(name => `packages/${name}/src`)]
  const sources = folders.flatMap(folder =>
    readdirSync(join(root, folder), { recursive: true })
      .filter(name => /\.(ts|[cm]js)$/.test(name) && !name.endsWith(ONLY_FOR_TESTS))
      .map(name => join(folder, name)),
  )
  const hash = createHash('sha256')
  for (const path of ['package.json', 'package-lock.json', 'tsconfig.json', ...sources.sort()])
    hash.update(path).update(readFileSync(join(root, path)))
  return hash.digest('hex')
}

/** A part is built aside and then moved in, so that dist/ can be used meanwhile, and a failure leaves it whole. */
async function replace(target, build) {
  const aside = mkdtempSync(join(root, '.cache/build/part-'))
  try {
    await build(join(aside, 'new'))
    if (existsSync(target)) renameSync(target, join(aside, 'old'))
    renameSync(join(aside, 'new'), target)
  } finally {
    rmSync(aside, { recursive: true })
  }
}

for (const folder of ['dist', '.cache/build']) mkdirSync(join(root, folder), { recursive: true })
const current = fingerprint()
for (const [part, build] of Object.entries(PARTS)) {
  if (part === 'types' && flags['no-types']) continue
  const target = join(root, 'dist', part)
  const stamp = join(root, '.cache/build', `${part}.sha256`)
  if (existsSync(target) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) continue
  await replace(target, build)
  writeFileSync(stamp, current)
}

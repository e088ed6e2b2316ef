// What the scripts know about the repository.
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

export const readJson = path => JSON.parse(readFileSync(path, 'utf8'))

export const manifest = readJson(join(root, 'package.json'))

const { paths } = readJson(join(root, 'tsconfig.json')).compilerOptions

/** The package's public modules: what users import, the name of its built files, and its source. */
export const subpaths = Object.entries(paths)
  .filter(([specifier]) => !specifier.startsWith('@'))
  .map(([specifier, [source]]) => ({
    specifier,
    name: specifier === manifest.name ? 'index' : basename(specifier),
    source: join(root, source),
  }))

import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, posix, relative, sep } from 'node:path'
import ts from 'typescript'
import { readJson, root, subpaths } from '../project.mjs'
import { prune } from './prune.mjs'

const packages = join(root, 'packages')

/** A source file's name among the declarations, such as `core/src/errors`. */
const moduleName = source => relative(packages, source).replace(/\.ts$/, '').replaceAll(sep, '/')

/** A transformer for a module's declarations, since the published package has no workspaces to import from. */
const withRelativeImports = name => context => {
  const relocated = specifier => {
    const [scope, workspace, ...path] = specifier.text.split('/')
    if (scope !== '@twinframe') return specifier
    const target = posix.relative(posix.dirname(name), posix.join(workspace, 'src', ...path))
    return ts.factory.createStringLiteral(target.startsWith('.') ? target : `./${target}`, true)
  }
  const visit = node => {
    if (ts.isImportTypeNode(node)) {
      const { argument, attributes, qualifier, typeArguments, isTypeOf } = node
      const from = ts.factory.createLiteralTypeNode(relocated(argument.literal))
      const types = ts.visitNodes(typeArguments, visit)
      return ts.factory.updateImportTypeNode(node, from, attributes, qualifier, types, isTypeOf)
    }
    return ts.visitEachChild(node, child => (child === node.moduleSpecifier ? relocated(child) : visit(child)), context)
  }
  return visit
}

/** A module's declarations, with imports across workspaces made relative. */
function declarationsOf(program, name) {
  let text
  const file = program.getSourceFile(join(packages, `${name}.ts`))
  const transformers = { afterDeclarations: [withRelativeImports(name)] }
  const { diagnostics } = program.emit(file, (_, emitted) => (text = emitted), undefined, true, transformers)
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
  return text
}

/** These packages declare their types twice, and `import` must be given the same ones that the user's own code has. */
const DUAL_PACKAGES = /^(fast-check|zod)($|\/)/

const specifiersIn = text => ts.preProcessFile(text).importedFiles

/** The modules whose declarations mention a dual package, or mention another module that does. */
function mentioningDualPackages(modules, locate) {
  const found = new Set()
  const mentions = (name, { fileName }) => DUAL_PACKAGES.test(fileName) || found.has(locate(name, fileName))
  for (let known = -1; known < found.size;) {
    known = found.size
    for (const [name, text] of modules) if (specifiersIn(text).some(one => mentions(name, one))) found.add(name)
  }
  return found
}

/** A module's declarations with each of its own imports given in full, as an ES module's must be. */
const withFullImports = (name, text, locate, fileOf) =>
  specifiersIn(text).reduceRight((rest, { fileName, pos }) => {
    const target = locate(name, fileName)
    if (target === undefined) return rest
    const path = `./${posix.relative(posix.dirname(name), fileOf(target))}`
    return rest.slice(0, pos) + rest.slice(pos).replace(fileName, path)
  }, text)

/**
 * Writes the declarations that the public modules reach. They are CommonJS, where an import needs no extension and
 * `fp-ts/HKT` resolves. The ES module's declarations export them again, so that both see the same classes. Only
 * the few modules that mention a dual package are declared twice.
 */
export function emitDeclarations(folder) {
  const { options } = ts.convertCompilerOptionsFromJson(readJson(join(root, 'tsconfig.json')).compilerOptions, root)
  const emitting = { noEmit: false, incremental: false, noCheck: true, declaration: true, emitDeclarationOnly: true }
  const sources = subpaths.map(({ source }) => source)
  const program = ts.createProgram(sources, { ...options, ...emitting, pathsBasePath: root })
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }

  const locate = (importer, specifier) => {
    if (!specifier.startsWith('.')) return undefined
    const path = posix.join(posix.dirname(importer), specifier)
    return program.getSourceFile(join(packages, `${path}.ts`)) ? path : `${path}/index`
  }
  const read = name => declarationsOf(program, name)
  const modules = prune(sources.map(moduleName), { read, locate })
  const twice = mentioningDualPackages(modules, locate)
  const forImport = name => `${name}.${twice.has(name) ? 'mjs' : 'js'}`
  for (const [name, text] of modules) {
    write(`${name}.d.ts`, text)
    if (twice.has(name)) write(`${name}.d.mts`, withFullImports(name, text, locate, forImport))
  }
  for (const { name, source } of subpaths) {
    write(`${name}.d.ts`, `export * from './${moduleName(source)}.js'\n`)
    write(`${name}.d.mts`, `export * from './${forImport(moduleName(source))}'\n`)
  }
}

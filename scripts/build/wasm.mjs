// Gives bundlers each WebAssembly binary in the form that suits their target. The code imports `#wasm/NAME`, and the
// `imports` of package.json choose among:
//
//   NAME.mjs           base 64, which is the quickest to start
//   NAME.browser.mjs   gzip and then base 64, which is a third smaller once a server has compressed it
//   NAME.workerd.mjs   an import of NAME.wasm, since Cloudflare's runtime compiles nothing while it runs
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { gzipSync } from 'node:zlib'

/** Where a binary's module lies among the sources. scripts/build-kernels.mjs writes it. */
const SOURCE = /\/generated\/wasm\/[\w-]+$/

const CUSTOM_SECTION = 0

/** A binary without its custom sections. They hold the names that a profiler shows. */
function stripped(binary) {
  const kept = [binary.subarray(0, 8)]
  for (let start = 8, end; start < binary.length; start = end) {
    // A section is a byte for its kind, its size at seven bits to the byte, and its contents.
    let size = 0
    end = start + 1
    for (let shift = 0; shift === 0 || binary[end - 1] >= 128; shift += 7) size += (binary[end++] & 127) << shift
    end += size
    if (binary[start] !== CUSTOM_SECTION) kept.push(binary.subarray(start, end))
  }
  return Buffer.concat(kept)
}

const decoding = bytes => `import { bytesOfBase64 } from '../core/src/base64.mjs'
const BINARY = '${bytes.toString('base64')}'`

const formsOf = (name, binary, notice) => ({
  wasm: binary,
  mjs: `${notice}${decoding(binary)}
export const compile = () => WebAssembly.compile(bytesOfBase64(BINARY))
`,
  'browser.mjs': `${notice}${decoding(gzipSync(binary, { level: 9 }))}
export async function compile() {
  const bytes = new Blob([bytesOfBase64(BINARY)]).stream().pipeThrough(new DecompressionStream('gzip'))
  return WebAssembly.compile(await new Response(bytes).arrayBuffer())
}
`,
  'workerd.mjs': `${notice}import module from './${name}.wasm'
export const compile = async () => module
`,
})

export function wasmForEachTarget() {
  const sources = new Set()
  return {
    name: 'wasm-for-each-target',
    resolveId: {
      filter: { id: SOURCE },
      handler(specifier, importer) {
        sources.add(join(importer, '..', `${specifier}.ts`))
        return { id: `#wasm/${basename(specifier)}`, external: true }
      },
    },
    generateBundle() {
      for (const path of sources) {
        const [name, text] = [basename(path, '.ts'), readFileSync(path, 'utf8')]
        const binary = stripped(Buffer.from(/BINARY = '(.+)'/.exec(text)[1], 'base64'))
        for (const [extension, source] of Object.entries(formsOf(name, binary, /^\/\*!.*\n/.exec(text)?.[0] ?? '')))
          this.emitFile({ type: 'asset', fileName: `wasm/${name}.${extension}`, source })
      }
    },
  }
}

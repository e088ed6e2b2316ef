// Node can load only fp-ts's CommonJS, which is many files, and of which a bundler can drop nothing. So the few functions
// that the library calls are copied in from its ES modules. They work on plain data, but `none` must be the user's own.
import { createRequire } from 'node:module'

const { resolve } = createRequire(import.meta.url)

const isCopied = id => /node_modules[\\/]fp-ts[\\/]/.test(id)

export const inlineFpTs = () => ({
  name: 'inline-fp-ts',
  resolveId: {
    filter: { id: /^(fp-ts\/lib\/|\.\/internal$)/ },
    handler(specifier, importer) {
      if (specifier.startsWith('fp-ts'))
        return { id: resolve(specifier.replace('/lib/', '/es6/')), moduleSideEffects: false }
      return isCopied(importer) ? { id: 'fp-ts/lib/internal.js', external: true } : null
    },
  },
  banner: ({ moduleIds }) => (moduleIds.some(isCopied) ? '/*! fp-ts, copyright Giulio Canti (MIT). */' : ''),
})

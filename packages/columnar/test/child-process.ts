import { spawnSync } from 'node:child_process'
import { join } from 'node:path'

const ROOT = join(__dirname, '../../..')

const PRELUDE = `
  const t = require('io-ts')
  const { int, range } = require('twinframe')
  const { columnarEngine } = require('twinframe/columnar')
  const outcome = action => action.then(() => 'done', error => error.name + ': ' + error.message)`

/** These are loaded only for a body that names them, since their code takes a share of a small heap. */
const OPTIONAL = { readCsv: 'twinframe/io', arrayEngine: 'twinframe/testkit' }

/** What the body of an async function returns in a process of its own, which uses the built package. */
export function inChild(body: string, { heapMegabytes = 512, addressKilobytes = 0, fileBlocks = 0 }) {
  const imports = Object.entries(OPTIONAL).map(([name, path]) =>
    body.includes(name) ? `const { ${name} } = require('${path}');` : '',
  )
  const script = `${imports.join('')}${PRELUDE}\n;(async () => {${body}})().then(result => console.log(JSON.stringify(result)))`
  const limit = addressKilobytes ? `ulimit -v ${addressKilobytes}; ` : fileBlocks ? `ulimit -f ${fileBlocks}; ` : ''
  const node = [process.execPath, `--max-old-space-size=${heapMegabytes}`]
  const { stdout, stderr, status } = spawnSync('sh', ['-c', `${limit}exec "$@"`, 'sh', ...node], {
    cwd: ROOT,
    input: script,
    encoding: 'utf8',
  })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  return JSON.parse(stdout)
}

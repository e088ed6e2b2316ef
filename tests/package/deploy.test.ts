import { buildSync } from 'esbuild'
import { spawn } from 'node:child_process'
import { cpSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { emptyFolder, environment, projectWith, shell, tarball, write } from './projects'

const TOOLS = 'esbuild@0.28 webpack@5 next@16 react@19 react-dom@19 bun@1 deno@2 workerd@1'

let project: string
beforeAll(() => {
  project = projectWith('deployed', `"${tarball()}" ${TOOLS}`)
  cpSync(join(__dirname, 'deployed'), project, { recursive: true })
})

const tool = (name: string): string => join(project, 'node_modules/.bin', name)

async function freePort(): Promise<number> {
  const server = createServer()
  await new Promise<void>(resolve => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address() as AddressInfo
  await new Promise(resolve => server.close(resolve))
  return port
}

type Ask = (path: string, body?: string) => Promise<string>

/** Starts a server that listens on a port of loopback, and ends it when `use` is done. */
async function serving(cwd: string, [command, ...operands]: string[], port: number, use: (ask: Ask) => Promise<void>) {
  const env = { ...environment, PORT: String(port), HOSTNAME: '127.0.0.1' }
  const server = spawn(command!, operands, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] })
  let log = ''
  server.stderr.on('data', text => (log += text))
  const ask: Ask = async (path, body) => {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method: body ? 'POST' : 'GET', body }).catch(
      error => {
        if (server.exitCode !== null || error.cause?.code !== 'ECONNREFUSED') throw new Error(log, { cause: error })
      },
    )
    if (!reply) return sleep(100).then(() => ask(path, body))
    return reply.ok ? reply.text() : log
  }
  try {
    await use(ask)
  } finally {
    server.kill('SIGKILL')
  }
}

describe('one file, with no node_modules', () => {
  test.each([
    ['main.cjs', '--format=cjs'],
    ['main.mjs', '--format=esm --minify'],
    ['main.cjs', '--format=cjs --conditions=production'],
    ['main.mjs', '--format=esm --conditions=production'],
  ])('%s from esbuild %s', (file, flags) => {
    const out = emptyFolder()
    shell(project, `${tool('esbuild')} main.mjs --bundle --platform=node ${flags} --outfile=${out}/${file}`)
    expect(shell(out, `node ${file}`)).toBe('done\n')
  })

  test('from webpack', () => {
    const out = emptyFolder()
    write(project, {
      'webpack.cjs': `require('webpack')(
        { mode: 'production', target: 'node', entry: './main.mjs', output: { path: '${out}' } },
        (error, stats) => console.log(error ?? stats.toString('errors-warnings')),
      )`,
    })
    expect(shell(project, 'node webpack.cjs')).toBe('webpack compiled successfully\n')
    expect(shell(out, 'node main.js')).toBe('done\n')
  })

  test.each(['node', 'bun'])('from bun build, on %s', target => {
    const out = emptyFolder()
    shell(project, `${tool('bun')} build main.mjs --target=${target} --outfile=${out}/main.mjs`)
    expect(shell(out, `${target === 'bun' ? `${tool('bun')} --no-install` : 'node'} main.mjs`)).toBe('done\n')
  })
})

test('a Next.js route, in a standalone build', async () => {
  write(project, { 'next.config.mjs': "export default { output: 'standalone' }" })
  write(join(project, 'app/run'), {
    'route.js': `import { serve } from '../../server.mjs'
      export const dynamic = 'force-dynamic'
      export const GET = async () => new Response(await serve())`,
  })
  shell(project, `${tool('next')} build`)
  const out = emptyFolder()
  cpSync(join(project, '.next/standalone'), out, { recursive: true, filter: path => !path.endsWith('/twinframe') })
  await serving(out, ['node', 'server.js'], await freePort(), async ask => expect(await ask('/run')).toBe('done'))
})

describe("Cloudflare's workerd", () => {
  let out: string
  let binaries: string[]
  // As wrangler does: its conditions, and each .wasm file as a module of its own.
  beforeAll(() => {
    out = emptyFolder()
    const flags = '--bundle --format=esm --target=es2024 --conditions=workerd,worker,browser --loader:.wasm=copy'
    shell(project, `${tool('esbuild')} worker.mjs ${flags} --outfile=${out}/worker.mjs`)
    binaries = shell(out, 'ls *.wasm').trim().split('\n')
  })

  test.each([
    ['2025-05-05', [], /^\w+Error: .*nodejs_compat/],
    ['2026-01-01', ['nodejs_compat'], /^done$/],
  ])('as of %s, with the flags %j', async (date, flags, brotli) => {
    const port = await freePort()
    const modules = binaries.map(name => `(name = "${name}", wasm = embed "${name}")`)
    write(out, {
      'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (
          services = [(name = "main", worker = (
            modules = [(name = "worker.mjs", esModule = embed "worker.mjs"), ${modules}],
            compatibilityDate = "${date}",
            compatibilityFlags = ${JSON.stringify(flags)},
          ))],
          sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
        );`,
    })
    await serving(out, [tool('workerd'), 'serve', 'config.capnp'], port, async ask => {
      expect(await Promise.all(['/formats', '/formats', '/formats'].map(path => ask(path)))).toEqual([
        'done',
        'done',
        'done',
      ])
      expect(await ask('/body', 'shop,total\nLeeds,3\n')).toBe('[{"shop":"Leeds","total":3}]')
      expect(await ask('/brotli')).toMatch(brotli)
      expect(await ask('/path')).toMatch('There are no paths in a Cloudflare Worker')
    })
  })
})

describe('a page', () => {
  const QUERY = `import * as t from 'io-ts'
    import { from, int } from 'twinframe'
    const rows = from(engine, t.type({ key: t.string, n: int }), [{ key: 'a', n: 1 }])
    console.log(await rows.groupBy('key').aggregate(row => ({ total: row.n.sum() })).collect())`
  const COLUMNAR = "import { columnarEngine } from 'twinframe/columnar'\nconst engine = await columnarEngine()\n"

  /** The gzipped size of what a page loads at once, and the modules that any of its files has code from. */
  function bundled(contents: string, splitting: boolean): { kilobytes: number; modules: string } {
    const { outputFiles, metafile } = buildSync({
      stdin: { contents, resolveDir: project },
      ...{ bundle: true, minify: true, format: 'esm', splitting, metafile: true },
      ...{ absWorkingDir: project, outdir: 'out', write: false },
    })
    const first = new Set(['out/stdin.js'])
    for (const file of first)
      for (const { kind, path } of metafile.outputs[file]!.imports) if (kind === 'import-statement') first.add(path)
    const sizes = outputFiles
      .filter(({ path }) => first.has(relative(project, path)))
      .map(file => gzipSync(file.contents).length)
    const inputs = Object.values(metafile.outputs).flatMap(output => Object.entries(output.inputs))
    const modules = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path)
    return { kilobytes: sizes.reduce((a, b) => a + b) / 1000, modules: modules.join('\n') }
  }

  // docs/deployment.md gives these sizes. Each budget leaves a little room above its own.
  test.each([
    ['a codec', 20, "import { int } from 'twinframe'\nconsole.log(int.decode(1))"],
    ['a query on the array engine', 115, `import { arrayEngine as engine } from 'twinframe/testkit'\n${QUERY}`],
    ['a query on the columnar engine', 260, COLUMNAR + QUERY],
  ])('with %s is at most %d kB gzipped, and has no fast-check', (_, budget, contents) => {
    expect(bundled(contents, true).kilobytes).toBeLessThanOrEqual(budget)
    expect(bundled(contents, false).modules).not.toMatch('fast-check')
  })

  test.each([
    ['readCsv', /\/csv\/reader/, /\/(parquet|arrow|excel)\/(?!options)|flechette|brotli/],
    ['readParquet', /\/parquet\/reader/, /\/(csv|excel)\/|\/json\/reader|\/parquet\/write/],
    ['writeJson', /\/json\/writer/, /\/(csv|parquet|arrow|excel)\/|flechette|brotli/],
  ])('with %s has no other format, even as one file', (name, own, others) => {
    const { modules } = bundled(`import { ${name} } from 'twinframe/io'\nconsole.log(${name})`, false)
    expect(modules).toMatch(own)
    expect(modules.split('\n').filter(path => others.test(path))).toEqual([])
  })
})

describe.each(['bun', 'deno run --allow-all'])('unbundled, on %s', runtime => {
  const run = (operands: string): string => shell(project, `${tool(runtime)} ${operands}`)
  const command = 'node_modules/twinframe/dist/node/command.cjs run double.mjs -i rows=rows.csv --output - --format csv'
  beforeAll(() =>
    write(project, {
      'rows.csv': `n\n${Array.from({ length: 100_000 }, (_, n) => n).join('\n')}\n`,
      'double.mjs': `import * as t from 'io-ts'
        import { definePipeline, int } from 'twinframe'
        export default definePipeline({
          inputs: { rows: t.type({ n: int }) },
          run: ({ rows }) => rows.select(row => ({ twice: row.n.mul(2) })),
        })`,
    }),
  )

  test('the command prints each row once', () =>
    expect(run(command)).toBe(`twice\n${Array.from({ length: 100_000 }, (_, n) => 2 * n).join('\n')}\n`))

  test('the command ends when its reader does', () => expect(run(`${command} | head -n 2`)).toBe('twice\n0\n'))

  test('the command says so when standard output is full', () =>
    expect(run(`${command} 2>&1 > /dev/full || echo $?`)).toMatch(/^error: Cannot print the result: .*\n5\n$/))
})

import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { copyOf, gitUrl, install, projectWith, readmeExample, ROOT, shell, tarball, write } from './projects'

const NODES = [20, 22, 24]
const TYPESCRIPTS = ['5.4', '7']
const KINDS = ['module', 'commonjs', 'jest'] as const

type Kind = (typeof KINDS)[number]

const STRICT = { strict: true, target: 'es2022', lib: ['es2022'], types: ['node'], skipLibCheck: false }

function addSources(folder: string, type: string): void {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  cpSync(join(__dirname, 'consumer'), folder, { recursive: true })
  // This example uses both peers, io-ts and fp-ts, and plain functions beside columns.
  cpSync(join(ROOT, 'examples/orders/pipeline.ts'), join(folder, 'pipeline.ts'))
  write(folder, { 'package.json': { ...manifest, type } })
}

/** Makes a copy of a bare installation into a project of some kind. */
function setUp(bare: string, kind: Kind): string {
  const folder = copyOf(bare, kind)
  addSources(folder, kind === 'module' ? 'module' : 'commonjs')
  install(folder, `typescript@5.9 @types/node@20 ${kind === 'jest' ? 'jest@30 ts-jest@29 @types/jest@30 zod@4' : ''}`)
  if (kind === 'jest') {
    write(folder, {
      'tsconfig.json': {
        compilerOptions: { ...STRICT, module: 'commonjs', types: ['node', 'jest'], esModuleInterop: true },
      },
      'jest.config.json': {
        preset: 'ts-jest',
        testTimeout: 300_000,
        moduleNameMapper: { '^\\./pipeline.js$': './pipeline' },
      },
      'use.test.ts': "import { use } from './use'\ntest('uses twinframe', use)",
    })
    const { pipeline, unitTest } = readmeExample()
    write(join(folder, 'readme'), { 'pipeline.ts': pipeline, 'pipeline.test.ts': unitTest })
  } else {
    write(folder, {
      'tsconfig.json': {
        compilerOptions: { ...STRICT, module: 'nodenext', outDir: 'out', skipLibCheck: true },
        files: ['main.ts'],
      },
      'main.ts': "import { use } from './use.js'\nvoid use().then(() => console.log('done'))",
    })
    shell(folder, 'npx --no tsc')
  }
  return folder
}

function exercise(folder: string, kind: Kind, bin?: string): void {
  // The engine is left open, so these end only if its threads keep no process alive.
  if (kind === 'jest') expect(JSON.parse(shell(folder, 'npx --no -- jest -i --json', bin)).numPassedTestSuites).toBe(2)
  else expect(shell(folder, 'node out/main.js', bin)).toBe('done\n')

  const line = 'npx --no twinframe run pipeline.ts -i orders=orders.csv -i customers=customers.csv --format jsonl'
  const rows = shell(folder, line, bin).trim().split('\n')
  expect(rows.map(row => JSON.parse(row))).toEqual([
    { customer: 'Ada', product: 'jam', quantity: 3, place: 2 },
    { customer: 'Ada', product: 'tea', quantity: 4, place: 1 },
    { customer: 'guest', product: 'jam', quantity: 1, place: 1 },
  ])
}

describe('from the tarball', () => {
  let file: string
  let bare: string
  beforeAll(() => {
    file = tarball()
    bare = projectWith('tarball', `"${file}" zod@4`)
  })
  const inNode = (script: string) => JSON.parse(shell(bare, `node -e "${script}"`))

  test('publint finds nothing', () => {
    expect(shell(ROOT, `npx --no -- publint run --strict "${file}"`)).not.toMatch(/Warnings|Errors/)
  })

  test('arethetypeswrong finds nothing', () => {
    expect(shell(ROOT, `npx --no -- attw "${file}"`)).toContain('No problems found')
  })

  test('import and require give the very same exports', () => {
    const script = `Promise.all(Object.keys(require('twinframe/package.json').exports).slice(0, -1).map(async path => {
      const [required, imported] = [require('twinframe' + path.slice(1)), await import('twinframe' + path.slice(1))]
      return Object.keys(required).map(name => required[name] === imported[name])
    })).then(verdicts => console.log(JSON.stringify([...new Set(verdicts.flat())])))`
    expect(inNode(script)).toEqual([true])
  })

  test.each([
    ['twinframe', []],
    ['twinframe/dynamic', []],
    ['twinframe/engine', []],
    ['twinframe/columnar', []],
    ['twinframe/testkit', ['fast-check', 'pure-rand']],
    ['twinframe/io', ['@uwdata/flechette']],
    ['twinframe/postgres', []],
    ['twinframe/spark', ['@uwdata/flechette']],
    ['twinframe/zod', ['zod']],
  ])("%s loads no other subpath's dependencies", (specifier, own) => {
    const files: string[] = inNode(`require('${specifier}'); console.log(JSON.stringify(Object.keys(require.cache)))`)
    const packages = files.map(path => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)![1]!)
    expect(['twinframe', 'fp-ts', 'io-ts', 'decimal.js', 'js-tokens', ...own]).toEqual(
      expect.arrayContaining([...new Set(packages)]),
    )
    expect(files.some(path => path.includes('columnar'))).toBe(specifier === 'twinframe/columnar')
  })

  describe.each(TYPESCRIPTS)('TypeScript %s', version => {
    let folder: string
    beforeAll(() => {
      folder = copyOf(bare, `typescript-${version}`)
      install(folder, `typescript@${version} @types/node@20`)
    })

    test.each([
      ['nodenext, in an ES module', 'module', { module: 'nodenext' }],
      ['nodenext, in CommonJS', 'commonjs', { module: 'nodenext' }],
      [
        'bundler, for a browser',
        'module',
        { module: 'esnext', moduleResolution: 'bundler', lib: ['es2022', 'dom'], types: [] },
      ],
    ])('resolves the declarations under %s', (_, type, options) => {
      addSources(folder, type)
      write(folder, {
        'tsconfig.json': { compilerOptions: { ...STRICT, noEmit: true, ...options }, files: ['types.ts'] },
      })
      expect(shell(folder, 'npx --no tsc')).toBe('')
    })
  })

  describe('the example runs', () => {
    const bins = new Map<number, string>()
    beforeAll(() => {
      for (const node of NODES) {
        const bin = join(projectWith(`node-${node}`, `node@${node}`), 'node_modules/node/bin')
        expect(shell(bare, 'node --version', bin)).toMatch(`v${node}.`)
        bins.set(node, bin)
      }
    })
    describe.each(KINDS)('in a %s project', kind => {
      let folder: string
      beforeAll(() => void (folder = setUp(bare, kind)))
      test.each(NODES)('on Node %d', node => exercise(folder, kind, bins.get(node)))
    })
  })
})

describe('from a git URL', () => {
  let bare: string
  beforeAll(() => void (bare = projectWith('git', `"${gitUrl()}"`)))
  test.each(KINDS)('the example runs in a %s project', kind => exercise(setUp(bare, kind), kind))
})

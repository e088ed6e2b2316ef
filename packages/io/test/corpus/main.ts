// npm run test:corpus -- FOLDER
import { resolve } from 'node:path'
import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'
import { checkCorpus } from './check'

const main = async (folder: string | undefined): Promise<number> => {
  if (!folder) {
    console.error('Usage: npm run test:corpus -- FOLDER')
    return 2
  }
  const columnar = await columnarEngine()
  // npm runs a script at the package's root, and says where it was called from.
  const verdicts = await checkCorpus(resolve(process.env.INIT_CWD ?? '.', folder), [arrayEngine, columnar])
  await columnar.close()
  for (const { file, oracle, note, problem } of verdicts)
    console.log(problem ? `FAIL ${file}, against ${oracle}: ${problem}` : `ok   ${file}${note ? ` (${note})` : ''}`)
  const failures = verdicts.filter(({ problem }) => problem).length
  console.log(`${verdicts.length - failures} of ${verdicts.length} files are read as expected.`)
  return failures > 0 || verdicts.length === 0 ? 1 : 0
}

void main(process.argv[2]).then(code => (process.exitCode = code))

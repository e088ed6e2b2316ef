import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

/** The release that the engine is tested on. `PYSPARK_VERSION` tries another. */
const PYSPARK_VERSION = process.env.PYSPARK_VERSION ?? '4.1.4'

export const SPARK_CACHE = resolve('.cache', 'spark')

const run = (advice: string, command: string, ...parameters: string[]): string => {
  try {
    return execFileSync(command, parameters, { encoding: 'utf8', stdio: 'pipe' }).trim()
  } catch (cause) {
    throw new Error(`${advice}\n${(cause as Error).message}`, { cause })
  }
}

/** Installs pyspark into a virtual environment unless it is there already, and returns Spark's home. */
export const installSpark = (): string => {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java'
  run('Spark needs Java 17 or 21, on the PATH or in JAVA_HOME.', java, '-version')

  const environment = join(SPARK_CACHE, `pyspark-${PYSPARK_VERSION}`)
  // Written last, so that an interrupted installation is made again.
  const receipt = join(environment, 'spark-home')
  const installed = existsSync(receipt) ? readFileSync(receipt, 'utf8') : undefined
  if (installed !== undefined && existsSync(installed)) return installed

  console.error(`Installing pyspark ${PYSPARK_VERSION} into ${environment}`)
  rmSync(environment, { recursive: true, force: true })
  const python = join(environment, 'bin', 'python')
  run('Installing Spark needs Python 3.10 or later, with its venv module.', 'python3', '-m', 'venv', environment)
  run('pip could not install Spark.', python, '-m', 'pip', 'install', '--quiet', `pyspark==${PYSPARK_VERSION}`)
  const home = run('pyspark was installed but does not load.', python, '-c', 'import pyspark; print(*pyspark.__path__)')
  writeFileSync(receipt, home)
  return home
}

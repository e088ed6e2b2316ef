import { shownPath } from '../bytes/address'
import { isPath } from '../bytes/node'
import { canonicalPath, findPlace, isSameFile, liesInside } from '../bytes/place'

const whereIs = async (path: string | URL): Promise<string> =>
  /^\w\w+:\/\//.test(String(path)) ? String(path) : canonicalPath(String(path))

const isSame = async (a: string | URL, b: string | URL): Promise<boolean> =>
  isSameFile(await findPlace(a), await findPlace(b)) || (await whereIs(a)) === (await whereIs(b))

/**
 * Says what is wrong, if a report would take the place of one of a job's files, or lie inside an output's folder. Such
 * a report must not be written, even to record that the run was refused.
 */
export const reportClash = async (
  reports: readonly (string | URL)[],
  outputs: readonly unknown[],
  otherFiles: readonly unknown[],
): Promise<string | undefined> => {
  for (const report of reports) {
    const clash = (problem: string): string => `the report ${shownPath(report)} ${problem}; give it a path of its own`
    for (const file of [...outputs, ...otherFiles].filter(isPath))
      if (await isSame(report, file)) return clash("is also one of the job's files")
    for (const output of outputs)
      if (await liesInside(report, output)) return clash("would lie inside an output's folder")
  }
  return undefined
}

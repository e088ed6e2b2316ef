import { shownPath, isHttp, isS3, type RemoteOptions } from '../bytes/address'
import { localPath, nodeModule, onDisk } from '../bytes/node'
import { stageChunks } from '../bytes/output'
import { bytesOf } from '../bytes/sequence'
import type { RunReport } from './run-report'

/** What a report's name says that it is, unless it says neither. */
export const reportFormatOf = (path: string | URL): 'json' | 'html' | undefined => {
  const name = shownPath(path)
  return /\.json$/i.test(name) ? 'json' : /\.html?$/i.test(name) ? 'html' : undefined
}

/** Writes a report in the format that its name says. It takes no signal, since an aborted run has a report too. */
export const saveReport = async (
  report: RunReport,
  path: string | URL,
  { http, s3 }: RemoteOptions = {},
): Promise<void> => {
  if (!isS3(path) && !isHttp(path)) {
    const [{ promises: fs }, { dirname }, name] = await Promise.all([
      nodeModule('node:fs'),
      nodeModule('node:path'),
      localPath(path),
    ])
    await onDisk('write', name, () => fs.mkdir(dirname(name), { recursive: true }))
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const isPage = reportFormatOf(path) === 'html'
    yield bytesOf(isPage ? (await import('./page/page')).pageOf(report) : `${JSON.stringify(report, null, 2)}\n`)
  }
  await (await stageChunks(path, { http, s3 }, chunks)).commit()
}

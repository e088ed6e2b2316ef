// Delta, Iceberg and Hudi keep a table as Parquet files and a log. Files with rows that have since been deleted or
// replaced stay where they are, so the folder's files are the table's rows only if the log says so.
import { ResourceError } from '@twinframe/core/errors'
import type { Store } from './store'

/** A table's folder. Paths are relative to it, with forward slashes. */
interface Root {
  readonly has: (folder: string) => Promise<boolean>
  readonly list: (folder: string) => Promise<string[]>
  readonly text: (file: string) => Promise<string>
}

interface LakeFormat {
  readonly description: string
  /** Whether a folder is such a table. */
  readonly marks: (root: Root) => Promise<boolean>
  /** Matches the paths at which the table keeps its rows. */
  readonly data: RegExp
  /** Whether the log shows that these files hold only current rows. It may throw on a log that it cannot follow. */
  readonly areCurrent: (files: readonly string[], root: Root) => Promise<boolean>
}

interface DeltaAction {
  readonly metaData?: { readonly configuration?: Readonly<Record<string, string>> }
  readonly add?: { readonly path: string; readonly deletionVector?: unknown }
  readonly remove?: { readonly path: string }
}

const DELTA: LakeFormat = {
  description: 'a Delta table',
  marks: root => root.has('_delta_log'),
  // Files lie in partitions' folders, or under a random prefix of two characters.
  data: /^(([^/]+=[^/]*|\w\w)\/)*[^/]+$/,
  areCurrent: async (files, { list, text }) => {
    const commits = (await list('_delta_log')).filter(name => /^\d+\.json$/.test(name)).sort()
    const current = new Set<string>()
    let isPlain = false
    for (const [version, commit] of commits.entries()) {
      if (parseInt(commit) !== version) return false
      for (const line of (await text(`_delta_log/${commit}`)).trim().split('\n')) {
        const { metaData, add, remove } = JSON.parse(line) as DeltaAction
        if (metaData) isPlain = (metaData.configuration?.['delta.columnMapping.mode'] ?? 'none') === 'none'
        if (add?.deletionVector) return false
        if (add) current.add(decodeURIComponent(add.path))
        if (remove) current.delete(decodeURIComponent(remove.path))
      }
    }
    return isPlain && files.every(file => current.has(file))
  },
}

interface IcebergMetadata {
  readonly schemas?: readonly unknown[]
  readonly snapshots: readonly { readonly summary: Readonly<Record<string, string>> }[]
}

const icebergVersions = async ({ list }: Root): Promise<string[]> =>
  (await list('metadata'))
    .filter(name => /\.metadata\.json(\.gz)?$/.test(name))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))

const ICEBERG: LakeFormat = {
  description: 'an Iceberg table',
  marks: async root => (await root.has('metadata')) && (await icebergVersions(root)).length > 0,
  data: /^(data\/|([^/]+=[^/]*\/)*[^/]+$)/,
  areCurrent: async (files, root) => {
    const latest = await root.text(`metadata/${(await icebergVersions(root)).at(-1)}`)
    const { schemas = [], snapshots } = JSON.parse(latest) as IcebergMetadata
    const totals = snapshots.at(-1)!.summary
    return (
      schemas.length <= 1 &&
      snapshots.every(({ summary }) => summary.operation === 'append') &&
      Number(totals['total-delete-files'] ?? 0) === 0 &&
      Number(totals['total-data-files']) === files.length
    )
  },
}

const HUDI: LakeFormat = {
  description: 'a Hudi table',
  marks: root => root.has('.hoodie'),
  data: /^(?!\.hoodie\/)/,
  // A file is named `group_token_instant.parquet`, and a later file of a group replaces the earlier ones.
  areCurrent: async (files, { list }) => {
    const timeline = [...(await list('.hoodie')), ...(await list('.hoodie/timeline'))]
    if (timeline.some(name => /\.(delta|replace)commit/.test(name))) return false
    const committed = new Set(timeline.map(name => /^(\d+)(_\d+)?\.commit$/.exec(name)?.[1]))
    const parts = files.map(file => /^(.+)_[\d-]+_(\d+)\.parquet$/.exec(file))
    const groups = new Set(parts.map(part => part?.[1]))
    return groups.size === files.length && parts.every(part => part && committed.has(part[2]))
  },
}

const tableAt = async (folder: string, store: Store): Promise<{ format: LakeFormat; root: Root } | undefined> => {
  const root: Root = {
    has: name => store.isFolder(store.join(folder, name)),
    list: async path => (await store.entries(store.join(folder, path)).catch(() => [])).map(({ name }) => name),
    text: path => store.text(store.join(folder, path)),
  }
  for (const format of [DELTA, ICEBERG, HUDI]) if (await format.marks(root)) return { format, root }
  return undefined
}

const refusal = (folder: string, { description }: LakeFormat): ResourceError =>
  new ResourceError(
    `Cannot read ${folder}: it is ${description}, whose files may hold rows that have been deleted or replaced. ` +
      'Export it to plain Parquet with a tool that follows its log',
  )

/** Throws if a folder is a table in one of these formats. */
export const refuseLakeTable = async (folder: string, store: Store): Promise<void> => {
  const table = await tableAt(folder, store)
  if (table) throw refusal(folder, table.format)
}

/** The description of the table that an absolute path is, or is a partition of. */
export const lakeTableAround = async (folder: string, store: Store): Promise<string | undefined> => {
  const [parent, name] = store.foldersAbove(folder).at(-1)!
  const description = (await tableAt(folder, store))?.format.description
  return description ?? (/^data$|=/.test(name) ? lakeTableAround(parent, store) : undefined)
}

/** Throws if any of the files that a folder or a glob gave is a table's, unless its log vouches for them. */
export const checkLakeTables = async (
  files: readonly string[],
  warn: (message: string) => void,
  store: Store,
): Promise<void> => {
  const filesUnder = new Map<string, string[]>()
  for (const file of files.filter(name => name.endsWith('.parquet')))
    for (const [folder, rest] of store.foldersAbove(file).reverse())
      if (!filesUnder.get(folder)?.push(rest)) filesUnder.set(folder, [rest])

  for (const [folder, all] of filesUnder) {
    const table = await tableAt(folder, store)
    if (!table) continue
    const { format, root } = table
    const own = all.filter(file => format.data.test(file))
    if (own.length === 0) continue
    if (!(await format.areCurrent(own, root).catch(() => false))) throw refusal(folder, format)
    warn(`${folder} is ${format.description}. It is read as plain files, which will be refused once rows are changed.`)
  }
}

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { scratchFolder } from '../fixtures'

/** Gives a new folder's path each time. The folder is made only if it is given files. */
export const useTrees = () => {
  const { path } = scratchFolder()
  let trees = 0
  return (files: Record<string, string> = {}) => {
    const root = path(`tree-${trees++}`)
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(`${root}/${name}`), { recursive: true })
      writeFileSync(`${root}/${name}`, content)
    }
    return root
  }
}

/** The text of each file under a folder, hidden or not. An empty folder counts too. */
export const contentsOf = (root: string) =>
  Object.fromEntries(
    (readdirSync(root, { recursive: true }) as string[]).flatMap(name => {
      const path = `${root}/${name}`
      if (statSync(path).isFile()) return [[name, readFileSync(path, 'latin1')]]
      return readdirSync(path).length === 0 ? [[name, 'an empty folder']] : []
    }),
  )

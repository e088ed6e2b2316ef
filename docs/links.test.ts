import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from './code-blocks'

const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(__dirname)
    .filter(name => name.endsWith('.md'))
    .map(name => `docs/${name}`),
]

const proseOf = (path: string): string => readFileSync(path, 'utf8').replace(/^```[^]*?^```/gm, '')

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (path: string): string[] =>
  Array.from(proseOf(path).matchAll(/(?<=^#+ ).*/gm), ([heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

/** A page's links to other files of the project, and to its own headings. */
const linksOf = (path: string): string[] =>
  Array.from(proseOf(path).matchAll(/(?<=\]\()(?!https?:)[\w./#-]+(?=\))/g), ([link]) => link)

function resolves(link: string, from: string): boolean {
  const [file, anchor] = link.split('#')
  const target = file ? join(dirname(from), file) : from
  return existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor))
}

test.each(pages)('every link in %s leads to a file, and to a heading that it has', page => {
  const path = join(root, page)
  expect(linksOf(path).filter(link => !resolves(link, path))).toEqual([])
})

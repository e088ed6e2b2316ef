// A random pipeline is JavaScript, kept as a tree so that it can shrink. What fails can thus be pasted into a test.

export type Code = string | Node

interface Node {
  /** An `expression` may give way to one inside it, and a `list` may lose an item. */
  readonly kind: 'text' | 'expression' | 'list'
  readonly parts: readonly Code[]
  readonly separator: string
}

const template =
  (kind: Node['kind']) =>
  (texts: TemplateStringsArray, ...holes: Code[]): Code => ({
    kind,
    parts: texts.flatMap((text, index) => [text, holes[index] ?? '']),
    separator: '',
  })

export const text = template('text')
export const expression = template('expression')
export const list = (parts: readonly Code[], separator = ', '): Code => ({ kind: 'list', parts, separator })

export const render = (code: Code): string =>
  typeof code === 'string' ? code : code.parts.map(render).join(code.separator)

const expressionsInside = ({ parts }: Node): Node[] =>
  parts.flatMap(part =>
    typeof part === 'string' ? [] : [...(part.kind === 'expression' ? [part] : []), ...expressionsInside(part)],
  )

/** Each way to make the code smaller by one cut, the largest cuts first. Many of them are not well typed. */
export function* smaller(code: Code): Generator<Code> {
  if (typeof code === 'string') return
  const { kind, parts } = code
  if (kind === 'expression') yield* expressionsInside(code)
  if (kind === 'list') for (let index = parts.length; index-- > 0;) yield { ...code, parts: parts.toSpliced(index, 1) }
  for (const [index, part] of parts.entries()) {
    for (const less of smaller(part)) yield { ...code, parts: parts.with(index, less) }
  }
}

/** A part of `index.html`. */
export const part = <Part extends HTMLElement>(id: string): Part => document.getElementById(id) as Part

type Child = Node | string | false | undefined

const present = (children: readonly Child[]): (Node | string)[] => children.flatMap(child => child || [])

/** A string among the children becomes a text node, so nothing in a file can act as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...present(children))
  return made
}

/** Replaces a part's content. If the focus was in there, it goes to the control with the same id, or else to the title. */
export function fill(id: string, ...children: Child[]): void {
  const [parent, focused] = [part(id), document.activeElement]
  const hadFocus = focused !== parent && parent.contains(focused)
  parent.replaceChildren(...present(children))
  if (hadFocus) (document.getElementById(focused!.id) ?? part('title')).focus({ preventScroll: true })
}

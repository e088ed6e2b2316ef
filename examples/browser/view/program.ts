import { element, fill, part } from './dom'

/** A group for each kind of token that has a colour. `split` gives the text between tokens, and then each group. */
const TOKENS = /('(?:\\.|[^'\\])*')|\b(import|from|as|const|await)\b(?= )|(\w+)(?=\()/
const CLASSES = [undefined, 'string', 'keyword', 'call']

const highlighted = (code: string): (HTMLElement | string)[] =>
  code.split(TOKENS).map((text: string | undefined, index) => {
    const className = CLASSES[index % CLASSES.length]
    return text && className ? element('span', { className }, text) : (text ?? '')
  })

/** Only a secure page has a clipboard. On any other, the code is selected for the user to copy. */
async function copy(code: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(code)
    fill('copy', 'Copied')
  } catch {
    getSelection()?.selectAllChildren(part('code'))
    fill('copy', 'Selected')
  }
}

export function showProgram(code: string): void {
  fill('code', ...highlighted(code))
  fill('copy', 'Copy')
  part('copy').onclick = () => copy(code)
}

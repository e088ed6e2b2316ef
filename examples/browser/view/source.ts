// The top of the page: the ways to give it a file, and what has become of that file.
import { sampleFile } from '../data/sample'
import type { Table } from '../data/table'
import { element, fill, part } from './dom'
import { counted } from './numbers'

/** A file can be dropped anywhere on the page, chosen in the picker, or be the sample. */
export function onFiles(take: (files: readonly File[]) => void): void {
  const showDragging = (isDragging: boolean): void => void part('source').classList.toggle('dragging', isDragging)
  addEventListener('dragover', event => {
    event.preventDefault()
    showDragging(true)
  })
  addEventListener('dragleave', () => showDragging(false))
  addEventListener('drop', event => {
    event.preventDefault()
    showDragging(false)
    take([...(event.dataTransfer?.files ?? [])])
  })

  const picker = part<HTMLInputElement>('file')
  picker.onchange = () => {
    take([...picker.files!])
    // Otherwise choosing the same file again, once it has been mended, would be no change.
    picker.value = ''
  }
  part('sample').onclick = () => take([sampleFile()])
}

export function showStatus(file: File, status: string): void {
  part('source').classList.add('has-file')
  fill('title', file.name)
  fill('status', status)
}

export function showSize({ rowCount, columns, leftOut, badRowCount }: Table): void {
  const size = `${counted(rowCount, 'row')} · ${counted(columns.length, 'column')}`
  const others =
    leftOut.length > 0 &&
    element('span', { title: leftOut.join(', ') }, `, and ${leftOut.length} of lists or bytes left out`)
  const link = badRowCount > 0 && element('a', { href: '#bad-rows' }, `${counted(badRowCount, 'bad row')} set aside`)
  fill('status', size, others, link && ' · ', link)
}

import { type digestFunctions, MD5_SINES, SHA256_ROOTS } from '@twinframe/core/functions/digests'
import { Digest, DigestScratch, Storage } from '../../generated/kernels'
import { type Family, unary } from './implementation'
import { wellFormedViews, writtenText } from './text'

const digest = (algorithm: Digest, constants: Int32Array) =>
  unary((batch, text) => {
    const { region } = batch.program
    const [table, scratch] = [region.words(Uint32Array.from(constants)), region.allocate(DigestScratch.Bytes)]
    return writtenText(batch, arena =>
      batch.produce(
        Storage.Text,
        'digestTexts',
        algorithm,
        batch.rows,
        wellFormedViews(batch, text),
        table,
        scratch,
        arena,
      ),
    )
  })

export const digestImplementations: Family<typeof digestFunctions> = {
  md5: digest(Digest.Md5, MD5_SINES),
  sha256: digest(Digest.Sha256, SHA256_ROOTS),
}

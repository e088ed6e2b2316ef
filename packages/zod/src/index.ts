// The module `twinframe/zod`: codecs from the schemas of zod 4, and zod schemas for the column types that zod lacks.
export { asJson, fromZod, toZod } from './codecs'

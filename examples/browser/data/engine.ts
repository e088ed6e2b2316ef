import { columnarEngine } from 'twinframe/columnar'

/** The page's one engine. It starts while the user is still choosing a file. */
export const engine = columnarEngine()

import type { ExplodeNode } from '../plan/nodes'
import type { Opener } from './open'

export const openExplode: Opener<ExplodeNode> = () => Promise.reject(new Error('openExplode is not written yet'))

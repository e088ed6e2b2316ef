import type { SortNode } from '../../plan/nodes'
import type { Opener } from '../open'

export const openSort: Opener<SortNode> = () => Promise.reject(new Error('openSort is not written yet'))

import type { WindowNode } from '../../plan/nodes'
import type { Opener } from '../open'

export const openWindow: Opener<WindowNode> = () => Promise.reject(new Error('openWindow is not written yet'))

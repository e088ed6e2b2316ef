import type { Case } from './case'

export const topics: Readonly<Record<string, readonly Case[]>> = {}

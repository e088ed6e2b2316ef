export const writeFiles: any = 0,
  writeTable: any = 0
export type WriteMode = string

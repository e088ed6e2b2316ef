export const readFiles: any = 0,
  readTable: any = 0

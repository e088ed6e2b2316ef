// The module `twinframe/postgres`: datasets from PostgreSQL's tables and queries, and tables from datasets.
export { readPostgres } from './datasets/read'
export type { PostgresOptions } from './datasets/read'
export { postgresTable, writePostgres } from './datasets/write'
export type { PostgresWriterOptions } from './datasets/write'
export type { PostgresDatabase } from './session/database'
export type { TableName } from './sql'

export const PARQUET_COMPRESSIONS = ['snappy', 'zstd', 'gzip', 'brotli', 'lz4', 'none'] as const

export type ParquetCompression = (typeof PARQUET_COMPRESSIONS)[number]

export type { S3Credentials, S3Options } from './options.ts'
export { s3Blockstore } from './store.ts'

/**
 * A block store in any bucket with an S3 API. Several nodes can read and add to one bucket, and every block is hashed
 * as it is read.
 *
 * @example
 * ```js
 * import { s3Blockstore } from '@hashloom/store-s3'
 * import { CID } from 'multiformats/cid'
 *
 * const blocks = s3Blockstore({
 *   endpoint: 'http://127.0.0.1:9000',
 *   bucket: 'team',
 *   credentials: { accessKeyId: 'id', secretAccessKey: 'secret' },
 * })
 *
 * // Others may need what is in a shared bucket, so deleting has to be allowed by name. No request is sent here.
 * const cid = CID.parse('bafkreiepinbumzepnoln7co5vea4kf3lcctnqolb3u6bvsellgznymt2uq')
 * await blocks.delete(cid).catch((error) => console.log(error.code)) // => ERR_DENIED
 * ```
 *
 * @module
 */

export type { S3Credentials, S3Options } from './options.ts'
export { s3Blockstore } from './store.ts'

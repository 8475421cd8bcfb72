/**
 * A repository that any number of machines share. Its data is in PostgreSQL, and its blocks are packed into the objects
 * of an S3 bucket. Collection is safe beside writers on other machines.
 *
 * @example
 * ```js
 * import { openPostgresRepository } from '@hashloom/store-postgres'
 * import { s3Objects } from '@hashloom/store-s3/objects'
 *
 * const opening = openPostgresRepository({
 *   url: 'postgres://hashloom@127.0.0.1:1/hashloom',
 *   objects: (prefix) => s3Objects({ endpoint: 'http://127.0.0.1:9000', bucket: 'team', prefix }),
 * })
 *
 * // With both servers running, give the result to `createNode({ repository, passphrase })`.
 * await opening.catch((error) => console.log(error.code)) // => ERR_UNREACHABLE
 * ```
 *
 * @module
 */

export type { ObjectStore, PostgresOptions } from './options.ts'
export { openPostgresRepository } from './repository.ts'

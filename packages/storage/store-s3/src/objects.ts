/**
 * The objects of an S3 bucket, by name, for a store that lays out its blocks in another way than one for each object.
 *
 * @module
 */

export { type ObjectOptions, type S3Objects, s3Objects } from './bucket.ts'

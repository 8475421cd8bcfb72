import { type Hasher, HashloomError } from '@hashloom/interface'

/** What signs the requests, by AWS Signature Version 4. */
export interface S3Credentials {
  /** Names the key. It is sent with each request. */
  readonly accessKeyId: string
  /** Signs each request, and is never sent. */
  readonly secretAccessKey: string
  /** Comes with temporary credentials, such as those of a role. */
  readonly sessionToken?: string | undefined
}

/** Where the bucket is, and how it is used. */
export interface S3Options {
  /** Such as `https://s3.eu-west-1.amazonaws.com`, or `http://127.0.0.1:9000`. */
  readonly endpoint: string
  /** The name of a bucket that exists: the store does not make one. */
  readonly bucket: string
  /** The default is `us-east-1`, which servers that have no regions accept. */
  readonly region?: string | undefined
  /** What every key starts with. The default is `blocks/`. */
  readonly prefix?: string | undefined
  /** A function is called before each request, so it can renew them. None are looked up: omitted, nothing is signed. */
  readonly credentials?: S3Credentials | (() => S3Credentials | Promise<S3Credentials>) | undefined
  /** Puts the bucket in the host name instead of the path. */
  readonly virtualHosted?: boolean | undefined
  /** Requests at once. The default is 16. */
  readonly concurrency?: number | undefined
  /** Further attempts after a dropped connection or a busy server. The default is 5. */
  readonly retries?: number | undefined
  /** Milliseconds before the first retry, at most. It doubles with each. The default is 200. */
  readonly retryDelay?: number | undefined
  /** Milliseconds for one attempt. The default is 60,000. */
  readonly timeout?: number | undefined
  /** Keys in one page of a listing. The default is 1,000, the most that S3 gives. */
  readonly pageSize?: number | undefined
  /**
   * Allows `delete`, and so garbage collection. A collector knows only what its own node keeps: set this only if no
   * other node has blocks under the prefix.
   */
  readonly allowCollection?: boolean | undefined
  /** Hash functions beyond the built-in ones. Every block is hashed as it is read. */
  readonly hashers?: readonly Hasher[] | undefined
  /** In place of the global one. */
  readonly fetch?: typeof fetch | undefined
}

export function wholeNumber(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least && value < 2 ** 31) return value
  throw new HashloomError('ERR_INVALID', `${name} must be a whole number of at least ${least}, not ${value}`)
}

/** The URL of the bucket, with a final slash. */
export function bucketUrl({ endpoint, bucket, virtualHosted }: S3Options): string {
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.username + url.password + url.search !== '') {
    throw new HashloomError('ERR_INVALID', 'endpoint must be an http or https URL, with no credentials or query')
  }
  if (typeof bucket !== 'string' || !/^[a-z0-9][\w.-]*$/i.test(bucket)) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(bucket)} is not the name of a bucket`)
  }
  const path = url.pathname.replace(/\/*$/, '/')
  return virtualHosted ? `${url.protocol}//${bucket}.${url.host}${path}` : `${url.origin}${path}${bucket}/`
}

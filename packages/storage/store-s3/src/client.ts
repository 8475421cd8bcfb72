import { bodyBytes, retrying } from '@hashloom/http'
import { type AbortOptions, HashloomError, LIMITS } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import { AwsV4Signer } from 'aws4fetch'
import PQueue from 'p-queue'
import { type Reply, refusal, unreachable } from './failures.ts'
import { bucketUrl, type S3Options, wholeNumber } from './options.ts'

const EMPTY_SHA256 = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855'

export interface S3Request extends AbortOptions {
  /** What is being done, to follow "cannot" in an error. */
  readonly action: string
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'DELETE'
  /** Below the bucket, and encoded. */
  readonly path: string
  /** Only these bytes of the object, as far as it has them. */
  readonly range?: { readonly start: number; readonly length: number } | undefined
  /** With its SHA-256 in hex, which the server checks. */
  readonly body?: { readonly bytes: Uint8Array; readonly sha256: string }
}

/** Returns the function that sends a request until it succeeds, or fails for good, and resolves to the reply's body. */
export function s3Client(options: S3Options): (request: S3Request) => Promise<Uint8Array> {
  const base = bucketUrl(options)
  const retries = wholeNumber('retries', options.retries ?? 5, 0)
  const retryDelay = wholeNumber('retryDelay', options.retryDelay ?? 200, 0)
  const timeout = wholeNumber('timeout', options.timeout ?? 60_000, 1)
  const queue = new PQueue({ concurrency: wholeNumber('concurrency', options.concurrency ?? 16, 1) })
  const signingKeys = new Map<string, ArrayBuffer>()
  const send = options.fetch ?? ((...call) => fetch(...call))

  async function headersFor({ method, path, body }: S3Request): Promise<Headers | undefined> {
    const credentials = typeof options.credentials === 'function' ? await options.credentials() : options.credentials
    if (credentials === undefined) return undefined
    const { accessKeyId, secretAccessKey, sessionToken } = credentials
    if (!accessKeyId || !secretAccessKey) {
      throw new HashloomError('ERR_INVALID', 'credentials need both an accessKeyId and a secretAccessKey')
    }
    // One key is derived a day, and one for each renewal.
    if (signingKeys.size > 8) signingKeys.clear()
    const signer = new AwsV4Signer({
      accessKeyId,
      secretAccessKey,
      sessionToken,
      method,
      url: base + path,
      service: 's3',
      region: options.region ?? 'us-east-1',
      headers: { 'x-amz-content-sha256': body?.sha256 ?? EMPTY_SHA256 },
      cache: signingKeys,
    })
    return (await signer.sign()).headers
  }

  async function attempt(request: S3Request): Promise<Uint8Array> {
    const { action, method, path } = request
    const headers = (await headersFor(request)) ?? new Headers()
    const { range } = request
    if (range !== undefined) headers.set('range', `bytes=${range.start}-${range.start + range.length - 1}`)
    const body = request.body?.bytes as Uint8Array<ArrayBuffer> | undefined
    const reply = await withSignal({ signal: request.signal, timeout }, async (signal): Promise<Reply> => {
      // A signature holds for one URL, so a redirect is reported rather than followed.
      const response = await send(base + path, { method, headers, body, redirect: 'manual', signal })
      // Neither a block nor a page of a listing is larger than the limit on a block.
      const reading = { limit: LIMITS.blockSize, what: `cannot ${action}: the reply`, signal }
      return { status: response.status, headers: response.headers, body: await bodyBytes(response, reading) }
    }).catch((error) => {
      throw unreachable(action, error)
    })
    if (reply.status >= 200 && reply.status <= 299) return reply.body
    throw refusal(action, reply, typeof options.credentials === 'function')
  }

  // A request keeps its place in the queue while it waits to be made again, so a busy server gets fewer. Each has a
  // signal of its own, since Node warns of many listeners on one.
  return (request) =>
    withSignal(request, (signal) =>
      queue.add(() => retrying(() => attempt({ ...request, signal }), { retries, retryDelay, signal }), { signal }),
    )
}

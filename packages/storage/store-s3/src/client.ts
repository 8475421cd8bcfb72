import { type AbortOptions, HashloomError, hasCode, LIMITS } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import { AwsV4Signer } from 'aws4fetch'
import PQueue from 'p-queue'
import { concat } from 'uint8arrays/concat'
import { type Reply, refusal, unreachable } from './failures.ts'
import { bucketUrl, type S3Options, wholeNumber } from './options.ts'

const EMPTY_SHA256 = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855'
const LONGEST_DELAY = 20_000

export interface S3Request extends AbortOptions {
  /** What is being done, to follow "cannot" in an error. */
  readonly action: string
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'DELETE'
  /** Below the bucket, and encoded. */
  readonly path: string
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
    const { action, method, path, signal } = request
    const headers = await headersFor(request)
    const ended = new AbortController()
    const forward = (): void => ended.abort()
    const timer = setTimeout(() => ended.abort(new Error(`no answer within ${timeout} ms`)), timeout)
    signal?.addEventListener('abort', forward)
    let reply: Reply
    try {
      signal?.throwIfAborted()
      const body = request.body?.bytes as Uint8Array<ArrayBuffer> | undefined
      // A signature holds for one URL, so a redirect is reported rather than followed.
      const response = await send(base + path, { method, headers, body, redirect: 'manual', signal: ended.signal })
      reply = { status: response.status, headers: response.headers, body: await readBody(response, action) }
    } catch (error) {
      signal?.throwIfAborted()
      throw error instanceof HashloomError ? error : unreachable(action, error)
    } finally {
      clearTimeout(timer)
      signal?.removeEventListener('abort', forward)
    }
    if (reply.status < 200 || reply.status > 299) throw refusal(action, reply)
    return reply.body
  }

  async function persist(request: S3Request): Promise<Uint8Array> {
    for (let retry = 0; ; retry++) {
      try {
        return await attempt(request)
      } catch (error) {
        if (!hasCode(error, 'ERR_UNAVAILABLE') && !hasCode(error, 'ERR_UNREACHABLE')) throw error
        const { code, message } = error as HashloomError
        if (retry === retries) throw new HashloomError(code, `${message} (attempt ${retry + 1})`, { cause: error })
      }
      // The request keeps its place while it waits, so a busy server gets fewer. The jitter keeps nodes out of step.
      await sleep(Math.min(LONGEST_DELAY, retryDelay * 2 ** retry) * (0.5 + Math.random() / 2), request.signal)
    }
  }

  // A signal each, since Node warns of many listeners on one.
  return (request) => withSignal(request, (signal) => queue.add(() => persist({ ...request, signal }), { signal }))
}

/** Neither a block nor a page of a listing is larger than the limit on a block. */
async function readBody({ body }: Response, action: string): Promise<Uint8Array> {
  const reader = body?.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  for (let next = await reader?.read(); next?.value !== undefined; next = await reader?.read()) {
    size += next.value.length
    chunks.push(next.value)
    if (size <= LIMITS.blockSize) continue
    await reader?.cancel()
    throw new HashloomError('ERR_LIMIT', `cannot ${action}: the reply is over ${LIMITS.blockSize} bytes`)
  }
  return concat(chunks)
}

/** Ends early on an abort, which the next attempt then reports. */
function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, milliseconds)
    function wake(): void {
      clearTimeout(timer)
      signal?.removeEventListener('abort', wake)
      resolve()
    }
    signal?.addEventListener('abort', wake)
  })
}

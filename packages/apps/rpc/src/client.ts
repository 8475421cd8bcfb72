import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { type ClientRequest, type IncomingMessage, request as plainRequest } from 'node:http'
import {
  type InputEntry,
  type Options,
  type OutputDescription,
  readBytes,
  readLines,
} from '@hashloom/commands/internal'
import { percentEncode } from '@hashloom/filenames'
import { type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'
import { formatHttpAddress, type HttpAddress } from './address.ts'
import { type ErrorObject, isErrorObject } from './errors.ts'
import { encodeEntries } from './multipart/encode.ts'

const MAX_VALUE = 256 * 1024 * 1024

export interface RpcTarget {
  readonly address: HttpAddress
  /** The value of the Authorization header. */
  readonly authorization?: string | undefined
  /** Asks the server not to give up on this client when it pauses. */
  readonly patient?: boolean | undefined
}

export interface RpcCall {
  /** Such as `/api/v0/cat`. */
  readonly route: string
  readonly words?: readonly string[]
  readonly options?: Options
  readonly files?: AsyncIterable<InputEntry> | Iterable<InputEntry> | undefined
  readonly signal?: AbortSignal | undefined
  /** Hears the size and type of the bytes to come. */
  describe?(output: OutputDescription): void
}

/** Calls a route of Hashloom's or Kubo's, and yields its values or bytes. An answer that is not whole throws. */
export async function* callRpc(target: RpcTarget, call: RpcCall): AsyncIterable<unknown> {
  const boundary = randomBytes(30).toString('hex')
  const request = await open(target, call, boundary)
  // A file that cannot be read breaks the request off, so that the server never takes half of it for the whole.
  let unreadable: { error: unknown } | undefined
  send(request, call.files && encodeEntries(call.files, boundary)).catch((error) => {
    unreadable = { error }
    request.destroy(error)
  })
  // Whatever fails the request also fails the wait for its response, or the reading of it.
  request.on('error', () => {})
  let answered = false
  try {
    const [response] = (await once(request, 'response')) as [IncomingMessage]
    answered = true
    yield* read(response, call)
  } catch (error) {
    call.signal?.throwIfAborted()
    if (unreadable) throw unreadable.error
    if (error instanceof HashloomError) throw error
    // Scripts that wait for a daemon match on these words of Kubo's.
    const problem = answered
      ? 'lost the connection to the daemon at'
      : 'cannot connect to the api. Is the daemon running? Tried'
    const message = `${problem} ${formatHttpAddress(target.address)}: ${messageOf(error)}`
    throw new HashloomError('ERR_UNREACHABLE', message, { cause: error })
  } finally {
    request.destroy()
  }
}

async function open(target: RpcTarget, call: RpcCall, boundary: string): Promise<ClientRequest> {
  const { address, authorization, patient } = target
  const { route, words = [], options = {}, files, signal } = call
  const query = words.map((word) => `arg=${percentEncode(word)}`)
  for (const [name, given] of Object.entries({ ...options, encoding: 'json', 'stream-channels': true })) {
    for (const value of [given ?? []].flat()) query.push(`${name}=${percentEncode(String(value))}`)
  }
  const { secure = false, basePath = '', ...where } = address as HttpAddress & { secure?: boolean; basePath?: string }
  return (secure ? (await import('node:https')).request : plainRequest)({
    ...where,
    signal,
    agent: false,
    method: 'POST',
    path: `${basePath}${route}?${query.join('&')}`,
    headers: {
      ...(authorization && { Authorization: authorization }),
      ...(patient && { 'X-Hashloom-Patient': '1' }),
      ...(files && { 'Content-Type': `multipart/form-data; boundary=${boundary}` }),
    },
  })
}

async function send(request: ClientRequest, body: AsyncIterable<Uint8Array> | undefined): Promise<void> {
  let wake = (): void => {}
  request.on('drain', () => wake()).on('close', () => wake())
  for await (const chunk of body ?? []) {
    if (request.destroyed) return
    if (!request.write(chunk)) await new Promise<void>((resolve) => (wake = resolve))
  }
  request.end()
}

async function* read(response: IncomingMessage, call: RpcCall): AsyncIterable<unknown> {
  const { statusCode, headers } = response
  if (statusCode !== 200) {
    const text = new TextDecoder().decode(await readBytes(response, 1024 * 1024, 'an error of the daemon'))
    const value = parse(text)
    if (isErrorObject(value)) throw remoteError(value)
    throw remoteError({ Message: `the server answered ${statusCode}: ${text.trim().slice(0, 300)}` })
  }

  if (headers['x-stream-output'] !== undefined) {
    const length = headers['x-content-length']
    call.describe?.({ length: length === undefined ? undefined : Number(length), type: headers['content-type'] })
    yield* response
  } else {
    for await (const line of readLines(response, MAX_VALUE)) {
      if (line === '') continue
      const value = parse(line)
      if (isErrorObject(value)) throw remoteError(value)
      if (value === undefined) throw remoteError({ Message: `the server's answer is not JSON: ${line.slice(0, 80)}` })
      yield value
    }
  }
  const trailer = response.trailers['x-stream-error']
  if (trailer) throw remoteError({ Message: Buffer.from(trailer, 'latin1').toString() })
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function remoteError({ Message, ErrorCode = '' }: Pick<ErrorObject, 'Message' | 'ErrorCode'>): HashloomError {
  return new HashloomError(/^ERR_\w+$/.test(ErrorCode) ? (ErrorCode as ErrorCode) : 'ERR_REMOTE', Message)
}

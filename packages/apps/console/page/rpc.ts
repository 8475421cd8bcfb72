// Calls to the daemon. All that the page knows comes through here.

const SECRET = 'hashloom-authorization'
const OWN_TOPICS = /^(db|drive)\//
const NO_ANSWER = 'The daemon does not answer.'

export type Params = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>

export interface CallOptions {
  readonly signal?: AbortSignal | undefined
}

/** An error object of RPC, or a failure to get any answer, which has the code ERR_UNREACHABLE. */
export class RpcError extends Error {
  readonly code: string | undefined

  constructor(message: string, code: string | undefined) {
    super(message)
    this.code = code
  }
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof RpcError && codes.includes(error.code ?? '')
}

/** Keeps a secret of `API.Authorizations` for as long as this tab lives. */
export function setSecret(secret: string): void {
  const [, scheme = 'bearer', value = ''] = /^(?:(basic|bearer):)?(.*)$/s.exec(secret)!
  const isPair = scheme === 'basic' && value.includes(':')
  const token = isPair ? btoa(String.fromCharCode(...new TextEncoder().encode(value))) : value
  if (!/^[ -~]+$/.test(token)) throw new Error('A secret is "bearer:TOKEN", "basic:USER:PASSWORD" or a token.')
  sessionStorage.setItem(SECRET, `${scheme === 'basic' ? 'Basic' : 'Bearer'} ${token}`)
}

export const forgetSecret = (): void => sessionStorage.removeItem(SECRET)
export const hasSecret = (): boolean => sessionStorage.getItem(SECRET) !== null

function headers(): Record<string, string> {
  const secret = sessionStorage.getItem(SECRET)
  return secret === null ? {} : { Authorization: secret }
}

export function queryOf(params: Params): URLSearchParams {
  const pairs = Object.entries(params).flatMap(([name, given]) => [given ?? []].flat().map((each) => [name, `${each}`]))
  return new URLSearchParams(pairs)
}

function urlOf(route: string, params: Params): string {
  // A proxy may have put the server below a path.
  const base = location.origin + location.pathname.replace(/webui\/?$/, '')
  return `${base}api/${OWN_TOPICS.test(route) ? 'hashloom/v1' : 'v0'}/${route}?${queryOf(params)}`
}

/** One line of an answer. A failure after the first value comes as a line too. */
function parseLine<Value>(line: string): Value {
  const value = JSON.parse(line)
  if (value?.Type === 'error' && typeof value.Message === 'string') throw new RpcError(value.Message, value.ErrorCode)
  return value
}

function refuse(status: number, body: string): never {
  if (body.startsWith('{"Message"')) parseLine(body)
  throw new RpcError(`${NO_ANSWER} The status is ${status}.`, 'ERR_UNREACHABLE')
}

function brokenOff(): never {
  throw new RpcError(NO_ANSWER, 'ERR_UNREACHABLE')
}

async function post(route: string, params: Params, { signal }: CallOptions): Promise<Response> {
  const request = { method: 'POST', headers: headers(), signal }
  const response = await fetch(urlOf(route, params), request).catch(brokenOff)
  return response.ok ? response : refuse(response.status, await response.text())
}

/** The values of an answer as they come. Leaving the loop ends the command. */
export async function* stream<Value>(route: string, params: Params, options: CallOptions = {}): AsyncGenerator<Value> {
  const reader = (await post(route, params, options)).body!.pipeThrough(new TextDecoderStream()).getReader()
  try {
    for (let rest = ''; ; ) {
      const { done, value } = await reader.read().catch(brokenOff)
      if (done) return
      const lines = value.split('\n')
      lines[0] = rest + lines[0]
      rest = lines.pop()!
      for (const line of lines) yield parseLine<Value>(line)
    }
  } finally {
    reader.cancel().catch(() => {})
  }
}

/** The values of an answer, up to `limit`. */
export async function list<Value>(
  route: string,
  params: Params = {},
  { limit = Number.POSITIVE_INFINITY, signal }: CallOptions & { readonly limit?: number } = {},
): Promise<Value[]> {
  const values: Value[] = []
  for await (const value of stream<Value>(route, params, { signal })) if (values.push(value) >= limit) break
  return values
}

/** The last value of an answer, once the command has ended. */
export async function call<Value = void>(route: string, params: Params = {}, options?: CallOptions): Promise<Value> {
  return (await list<Value>(route, params, options)).at(-1)!
}

/** Adds one file. It is not sent by `fetch`, which cannot tell how far an upload is. */
export async function upload(file: File, params: Params, onProgress: (bytes: number) => void): Promise<void> {
  const [request, body] = [new XMLHttpRequest(), new FormData()]
  // RPC takes some types to mean a directory or a symlink, and unescapes the name.
  body.append('file', new Blob([file], { type: 'application/octet-stream' }), encodeURIComponent(file.name))
  request.open('POST', urlOf('add', params))
  for (const [name, value] of Object.entries(headers())) request.setRequestHeader(name, value)
  let answer = ''
  request.upload.onprogress = ({ loaded }) => onProgress(Math.min(loaded, file.size))
  // A failure late in the command breaks the connection off, which empties the request's own copy.
  request.onreadystatechange = () => {
    answer = request.responseText || answer
  }
  await new Promise((resolve) => {
    request.onloadend = resolve
    request.send(body)
  })
  if (request.status > 200) refuse(request.status, answer)
  for (const line of answer.split('\n').slice(0, -1)) parseLine(line)
  if (request.status !== 200) brokenOff()
}

/** Saves a file. Its blob has this page's origin, so it gets a type that no browser shows. */
export async function download(cid: string, name: string): Promise<void> {
  const bytes = await (await post('cat', { arg: cid }, {})).blob().catch(brokenOff)
  const link = document.createElement('a')
  link.href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }))
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}

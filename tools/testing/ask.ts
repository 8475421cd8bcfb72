import { once } from 'node:events'
import { type IncomingHttpHeaders, request } from 'node:http'

export interface HttpAnswer {
  readonly status: number
  readonly headers: IncomingHttpHeaders
  readonly body: Buffer
  /** False if the body broke off. */
  readonly complete: boolean
}

export interface Asking {
  readonly method?: string
  readonly headers?: Readonly<Record<string, string>>
}

/** Unlike `fetch`, it sends the path and the Host header as they are given, and follows no redirect. */
export async function ask(origin: string, path: string, { method, headers }: Asking = {}): Promise<HttpAnswer> {
  const { hostname, port } = new URL(origin)
  const [response] = await once(request({ hostname, port, path, method, headers }).end(), 'response')
  const chunks: Buffer[] = []
  response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => {})
  await new Promise((resolve) => response.on('close', resolve))
  return {
    status: response.statusCode,
    headers: response.headers,
    body: Buffer.concat(chunks),
    complete: response.complete,
  }
}

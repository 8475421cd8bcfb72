import type { IncomingMessage, ServerResponse } from 'node:http'
import { messageOf } from '@hashloom/interface'
import { type Page, readPage } from './page.ts'

/** What `createConsoleHandler` takes. */
export interface ConsoleOptions {
  /**
   * Throws to refuse a request for the page, with the error's `status` or else 403. False means that only a secret is
   * lacking: the status is 403 too, but the page is sent, and asks for one. It holds nothing of the node, so by default
   * anybody gets it, and RPC checks each call that it makes.
   */
  readonly admit?: ((request: IncomingMessage) => boolean) | undefined
}

/** Answers `/webui`, and calls `next` for any other path. */
export type ConsoleHandler = (request: IncomingMessage, response: ServerResponse, next: () => void) => void

const HEADERS = {
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
}

/** The page is read when it is first asked for. It looks for RPC at `api/` beside its own path. */
export function createConsoleHandler({ admit = () => true }: ConsoleOptions = {}): ConsoleHandler {
  let page: Page | undefined

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const refuse = (status: number, reason: string): void =>
      void response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`)
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.setHeader('Allow', 'GET, HEAD')
      return refuse(405, '/webui takes GET')
    }
    let status: number
    try {
      status = admit(request) ? 200 : 403
    } catch (error) {
      return refuse((error as { status?: number } | undefined)?.status ?? 403, messageOf(error))
    }
    try {
      page ??= await readPage()
    } catch (error) {
      return refuse(500, `the console's page cannot be read: ${messageOf(error)}`)
    }
    const headers = { ...HEADERS, 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': page.policy }
    response.writeHead(status, headers).end(page.html)
  }

  return (request, response, next) => (/^\/webui\/?(\?|$)/.test(request.url!) ? void answer(request, response) : next())
}

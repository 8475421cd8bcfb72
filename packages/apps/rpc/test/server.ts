import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { connect } from 'node:net'
import { nodeEnvironment, Registry } from '@hashloom/commands/internal'
import { createNode } from '@hashloom/node'
import { createRpcHandler } from '@hashloom/rpc'
import { serveEnvironment } from '@hashloom/rpc/internal'
import { onTestFinished } from 'vitest'

/** A handler on a free loopback port. With `commands`, it serves those under the word `test` and nothing else. */
export async function serve({ commands, wrap = (handler) => handler, ...options } = {}) {
  const node = await createNode()
  const registry =
    commands && new Registry({ test: { section: '', summary: '', groups: [async () => ({ commands })] } })
  const handler = registry
    ? serveEnvironment(nodeEnvironment(node, options), registry, options)
    : createRpcHandler(node, options)
  const server = createServer(wrap(handler)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  onTestFinished(async () => {
    server.closeAllConnections()
    server.close()
    await handler.close()
    await node.close()
  })

  /** `path` is taken under /api/v0/ unless it starts with a slash. */
  function open(path, { method = 'POST', headers } = {}) {
    const full = path.startsWith('/') ? path : `/api/v0/${path}`
    return request({ host: '127.0.0.1', port, method, headers, path: full, agent: false }).on('error', () => {})
  }

  async function post(path, { body, ...options } = {}) {
    const [response] = await once(open(path, options).end(body), 'response')
    const text = Buffer.concat(await response.toArray()).toString()
    const { statusCode: status, headers, trailers } = response
    return {
      status,
      headers,
      trailers,
      text,
      get values() {
        return text.split('\n').flatMap((line) => (line === '' ? [] : [JSON.parse(line)]))
      },
    }
  }

  const socket = () => connect(port, '127.0.0.1').on('error', () => {})
  return { node, handler, server, port, url: `http://127.0.0.1:${port}/api/v0`, open, post, socket }
}

export const FORM = { 'Content-Type': 'multipart/form-data; boundary=B' }

export function part(filename, content = '', { type = 'application/octet-stream', name = 'file' } = {}) {
  const disposition = `Content-Disposition: form-data; name="${name}"; filename="${filename}"`
  return `--B\r\n${disposition}\r\nContent-Type: ${type}\r\n\r\n${content}\r\n`
}

export const form = (...parts) => ({ headers: FORM, body: `${parts.join('')}--B--\r\n` })

import { connect } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { listen } from '../src/daemon/servers.ts'

const CONNECT = 'CONNECT a.localhost:80 HTTP/1.1\r\nHost: a.localhost:80\r\n\r\n'
const get = (more = 'Connection: close') => `GET / HTTP/1.1\r\nHost: a.localhost\r\n${more}\r\n\r\n`

/** All that a server which names the host of each request answers to `text`. */
async function answerTo(text, flag: '--api' | '--gateway' = '--gateway') {
  const handler = ({ headers }, response) => void setImmediate(() => response.end(`served ${headers.host}`))
  const server = await listen({ host: '127.0.0.1', port: 0 }, handler, flag)
  onTestFinished(server.close)
  const socket = connect(server.address as { host: string; port: number })
  socket.write(text)
  return (await socket.toArray()).join('')
}

test('a tunnel through the gateway ends at the gateway', async () => {
  expect(await answerTo(CONNECT + get())).toMatch(/^HTTP\/1.1 200 OK\r\n\r\nHTTP.*served a.localhost$/s)
})

test('a tunnel is opened only by the first request of a connection, and never to RPC', async () => {
  for (const first of [get('Accept: */*'), get('Expect: nothing'), CONNECT]) {
    expect(await answerTo(first + CONNECT + get())).not.toContain('served')
  }
  expect(await answerTo(CONNECT + get(), '--api')).toBe('')
})

import { once } from 'node:events'
import { command } from '@hashloom/commands/internal'
import { expect, test } from 'vitest'
import { FORM, form, part, serve } from './server.ts'

const MiB = 1024 * 1024

/** Commands that count what they have done, and say when they have stopped. */
function probes() {
  const state = { started: false, stopped: false, count: 0 }
  async function* tracked(steps) {
    state.started = true
    try {
      yield* steps
    } finally {
      state.stopped = true
    }
  }
  async function* endless(value) {
    for (;;) {
      state.count++
      yield value
    }
  }
  const files = { name: 'data', help: '' }
  const commands = {
    'test bytes': command({ summary: '', run: () => tracked(endless(new Uint8Array(MiB))) }),
    'test values': command({ summary: '', run: () => tracked(endless('x'.repeat(1000))) }),
    'test copy': command({ summary: '', files, run: ({ file }) => tracked(file()) }),
    'test hold': command({
      summary: '',
      files,
      async run({ file, signal }) {
        await file()[Symbol.asyncIterator]().next()
        state.started = true
        await once(signal, 'abort')
      },
    }),
    'test quiet': command({
      summary: '',
      async *run() {
        yield 1
        await new Promise((resolve) => setTimeout(resolve, 300))
        yield 2
      },
    }),
  }
  return { state, commands }
}

const until = (condition) => expect.poll(condition, { timeout: 60_000, interval: 10 }).toBe(true)
const IMPATIENT = { API: { StallTimeout: '100ms' } }
const connections = (server) => new Promise((resolve) => server.getConnections((_, count) => resolve(count)))

test.each([
  ['bytes', 32],
  ['values', 32_000],
])('a client that stops reading %s holds the command back, and is dropped', async (route, most) => {
  const { state, commands } = probes()
  const { open, server } = await serve({ commands, config: IMPATIENT })
  await once(open(`test/${route}`).end(), 'response')
  await until(() => state.stopped)
  expect(state.count).toBeLessThan(most)
  await until(async () => (await connections(server)) === 0)
})

test('a client that stops sending is dropped', async () => {
  const { state, commands } = probes()
  const { open, server } = await serve({ commands, config: IMPATIENT })
  open('test/copy', { headers: FORM }).write(part('a', 'half'))
  await until(() => state.stopped)
  await until(async () => (await connections(server)) === 0)
})

test('a stall before any output gets a 408', async () => {
  const { open } = await serve({ config: IMPATIENT })
  const request = open('add', { headers: FORM })
  request.write(part('a', 'half'))
  expect((await once(request, 'response'))[0].statusCode).toBe(408)
})

test('a command that is silent does not count as a stalled client', async () => {
  const { post } = await serve({ ...probes(), config: IMPATIENT })
  const { values, trailers } = await post('test/quiet')
  expect([values, trailers]).toEqual([[1, 2], {}])
})

test.each(['bytes', 'copy'])('a client that drops stops the command %s', async (route) => {
  const { state, commands } = probes()
  const request = (await serve({ commands })).open(`test/${route}`, { headers: FORM })
  request.write(part('a', 'half'))
  await until(() => state.started)
  request.destroy()
  await until(() => state.stopped)
})

test('a command that does not read holds the upload back', async () => {
  const { state, commands } = probes()
  const { open, server } = await serve({ commands })
  const request = open('test/hold', { headers: FORM })
  request.write(part('a', 'x'.repeat(32 * MiB)))
  const [incoming] = await once(server, 'request')
  await until(() => state.started && incoming.isPaused())
  expect(incoming.socket.bytesRead).toBeLessThan(3 * MiB)
})

test('a client that reads only when it has sent everything is not deadlocked', async () => {
  const socket = (await serve(probes())).socket()
  const { body } = form(part('a', 'x'.repeat(14 * MiB)))
  const headers = `Host: localhost\r\nConnection: close\r\nContent-Type: ${FORM['Content-Type']}\r\nContent-Length: ${body.length}`
  await new Promise((resolve) => socket.write(`POST /api/v0/test/copy HTTP/1.1\r\n${headers}\r\n\r\n${body}`, resolve))
  const answer = Buffer.concat(await socket.toArray())
  expect(answer.length).toBeGreaterThan(14 * MiB)
  expect(answer.subarray(-7).toString()).toBe('\r\n0\r\n\r\n')
})

test('one connection serves many requests, with and without bodies', async () => {
  const { url, server } = await serve()
  let opened = 0
  server.on('connection', () => opened++)
  for (let index = 0; index < 20; index++) {
    const route = ['add', 'version', 'block/put', 'nope'][index % 4]
    const response = await fetch(`${url}/${route}`, { method: 'POST', ...form(part('a', `${index}`)) })
    expect(await response.json()).toBeTypeOf('object')
  }
  expect(opened).toBeLessThan(4)
})

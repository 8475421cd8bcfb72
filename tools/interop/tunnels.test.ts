// `p2p` with Kubo at the other end, in both directions.
import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { createKubo, type KuboDaemon } from '../peers/kubo.ts'
import { type CliDaemon, createCli } from '../testing/cli.ts'
import { seededBytes } from '../testing/random.ts'

const ANY_PORT = '/ip4/127.0.0.1/tcp/0'
const DATA = Buffer.from(seededBytes(6 << 20))
const kubo = createKubo({ 'Experimental.Libp2pStreamMounting': true })
const cli = createCli()
let theirs: KuboDaemon
let ours: CliDaemon

beforeAll(async () => {
  ;[theirs, ours] = await Promise.all([kubo.daemon(), cli.daemon()])
  expect((await cli.run(['p2p', 'ls'])).stderr).toContain('libp2p stream mounting not enabled')
  await cli.text('config', '--json', 'Experimental.Libp2pStreamMounting', 'true')
})

afterAll(async () => {
  await Promise.all([theirs.stop(), cli.remove()])
  kubo.remove()
})

async function service(serve: (socket: Socket) => unknown): Promise<string> {
  const server = createServer({ allowHalfOpen: true }, (socket) => serve(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return `/ip4/127.0.0.1/tcp/${(server.address() as AddressInfo).port}`
}

const idOf = ({ address }: { address: string }): string => address.split('/').at(-1)!
const dial = (listing: string, protocol: string): Socket =>
  connect(Number(new RegExp(`${protocol} +/ip4/127.0.0.1/tcp/(\\d+)`).exec(listing)![1]), '127.0.0.1')

/** Kubo ends both directions when one ends, so this reads all before it closes. */
async function echoed(socket: Socket, length: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  socket.write(DATA)
  for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk)
    length -= chunk.length
    if (length <= 0) break
  }
  return Buffer.concat(chunks)
}

test('Kubo reaches a service through us, and is named to it', async () => {
  const target = await service((socket) => socket.pipe(socket))
  await cli.text('p2p', 'listen', '--report-peer-id', '/x/echo', target)
  expect((await cli.run(['p2p', 'listen', '/x/echo', target])).stderr).toContain('served already')
  kubo.text('p2p', 'forward', '/x/echo', ANY_PORT, ours.address)
  const socket = dial(kubo.text('p2p', 'ls'), '/x/echo')
  const expected = Buffer.concat([Buffer.from(`${idOf(theirs)}\n`), DATA])
  expect((await echoed(socket, expected.length)).equals(expected)).toBe(true)

  const api = `--api=/ip4/127.0.0.1/tcp/${new URL(ours.api).port}`
  expect(await cli.text('p2p', 'ls', '-v')).toBe(kubo.text(api, 'p2p', 'ls', '-v'))
  expect(await cli.text('p2p', 'close', '-t', target)).toBe('Closed 1 stream(s)')
  expect(kubo.text(api, 'p2p', 'stream', 'ls')).toBe(`0 /x/echo /p2p/${idOf(theirs)} ${target}`)
  const closed = once(socket.resume(), 'close')
  await cli.text('p2p', 'stream', 'close', '0')
  await closed
  expect(await cli.text('p2p', 'stream', 'ls')).toBe('')
})

test("we reach Kubo's service, get a reset where there is none, and stop with a connection open", async () => {
  kubo.text('p2p', 'listen', '/x/back', await service((socket) => socket.pipe(socket)))
  kubo.text('p2p', 'listen', '/x/send', await service((socket) => socket.end(DATA)))
  for (const name of ['back', 'send', 'none']) await cli.text('p2p', 'forward', `/x/${name}`, ANY_PORT, theirs.address)
  const listing = await cli.text('p2p', 'ls')
  expect(Buffer.concat(await dial(listing, '/x/send').toArray()).equals(DATA)).toBe(true)
  await expect(dial(listing, '/x/none').toArray()).rejects.toThrow('ECONNRESET')
  const socket = dial(listing, '/x/back')
  expect((await echoed(socket, DATA.length)).equals(DATA)).toBe(true)

  const waiting = cli.spawn(['p2p', 'forward', '--foreground', '/x/brief', ANY_PORT, theirs.address])
  await once(waiting.stdout, 'data')
  waiting.kill('SIGINT')
  await once(waiting, 'exit')
  await expect.poll(() => cli.text('p2p', 'ls'), { timeout: 30_000 }).toBe(listing)

  const broken = once(socket.resume(), 'error')
  expect(await ours.stop()).toBe(0)
  await broken
})

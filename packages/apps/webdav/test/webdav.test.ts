import { once } from 'node:events'
import { createServer, request } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { createNode } from '@hashloom/node'
import { createVfs } from '@hashloom/vfs'
import { expect, onTestFinished, test } from 'vitest'
import { createWebdav } from '../src/index.ts'

async function start() {
  const node = await createNode()
  const vfs = createVfs(node)
  const writes: Promise<unknown>[] = []
  const watched = {
    ...vfs,
    write: (path, content, options) => writes[writes.push(vfs.write(path, content, options)) - 1],
  }
  const server = createServer(createWebdav(watched as typeof vfs, { datastore: node.repository.datastore, admit() {} }))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(async () => {
    server.close().closeAllConnections()
    await node.close()
  })
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  async function ask(method, path, headers = {}, body?) {
    const [answer] = await once(request(url, { method, path, headers }).end(body), 'response')
    return { status: answer.statusCode, headers: answer.headers, text: await text(answer) }
  }
  return { node, url, ask, writes }
}

test('ranges and conditions follow the CID', async () => {
  const { ask } = await start()
  const { etag } = (await ask('PUT', '/mfs/a.html', {}, 'hello world\n')).headers
  expect(etag).toBe('"QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o"')
  expect(await ask('GET', '/mfs/a.html', { Range: 'bytes=6-10' })).toMatchObject({
    status: 206,
    text: 'world',
    headers: { 'content-disposition': 'attachment', 'content-security-policy': "sandbox; default-src 'none'" },
  })
  expect((await ask('GET', '/mfs/a.html', { Range: 'bytes=12-' })).status).toBe(416)
  expect((await ask('GET', '/mfs/a.html', { 'If-None-Match': etag })).status).toBe(304)
  expect((await ask('PUT', '/mfs/a.html', { 'If-None-Match': '*' }, 'no')).status).toBe(412)
  expect((await ask('PUT', '/mfs/a.html', { 'If-Match': etag }, 'new')).status).toBe(204)
  expect((await ask('PUT', '/mfs/a.html', { 'If-Match': etag }, 'stale')).status).toBe(412)
  expect((await ask('GET', '/mfs/a.html')).text).toBe('new')
})

test.each(['/mfs/a', '/drives/work/a'])('an upload to %s that breaks off changes nothing', async (path) => {
  const { node, url, ask, writes } = await start()
  await node.drive('work')
  await ask('PUT', path, {}, 'whole')
  const upload = request(url, { method: 'PUT', path, headers: { 'Content-Length': 100 } }).on('error', () => {})
  upload.write('part')
  await expect.poll(() => writes.length, { timeout: 20_000 }).toBe(2)
  upload.destroy()
  await expect(writes[1]).rejects.toThrow()
  expect((await ask('GET', path)).text).toBe('whole')
})

test("a PUT keeps a peer's change that the client has not read, as a conflict", async () => {
  const { node, ask } = await start()
  const drive = await node.drive('work')
  await drive.write('/a', 'one')
  await ask('GET', '/drives/work/a')
  await drive.write('/a', 'theirs')
  await ask('PUT', '/drives/work/a', {}, 'mine')
  const { versions } = (await drive.conflicts())[0]!
  expect(await Promise.all(versions.map((each) => text(drive.read(each))))).toEqual(['mine', 'theirs'])
})

test('a move from a drive to MFS takes files, symlinks and properties', async () => {
  const { node, ask } = await start()
  const drive = await node.drive('work')
  await drive.write('/d/<&é>/a', 'a')
  await drive.symlink('/d/link', 'elsewhere')
  const { cid } = await drive.stat('/d')
  const update = '<propertyupdate xmlns="DAV:"><set><prop><c xmlns="x">red &amp; blue</c></prop></set></propertyupdate>'
  expect((await ask('PROPPATCH', '/drives/work/d/%3C%26%C3%A9%3E', {}, update)).status).toBe(207)
  expect((await ask('MOVE', '/drives/work/d', { Destination: '/mfs/e' })).status).toBe(201)
  expect((await node.files.stat('/e')).cid).toEqual(cid)
  expect((await ask('PROPFIND', '/drives/work/d', { Depth: 0 })).status).toBe(404)
  const listing = (await ask('PROPFIND', '/mfs/e', { Depth: 1 })).text
  expect(listing).toMatch(/<D:href>\/mfs\/e\/%3C%26%C3%A9%3E\/<\/D:href>.*<c xmlns="x">red &#38; blue<\/c>/)
})

test('bad requests are refused, and lose nothing', async () => {
  const { ask } = await start()
  await ask('MKCOL', '/mfs/d')
  await ask('PUT', '/mfs/d/a', {}, 'kept')
  for (const [status, method, path, headers, body] of [
    [400, 'GET', '/mfs/d/../d/a'],
    [400, 'GET', '/mfs/d%2Fa'],
    [400, 'GET', '/mfs/%'],
    [400, 'PUT', '/mfs/d/a', { 'Content-Range': 'bytes 0-0/4' }, 'x'],
    [400, 'PUT', '/mfs/d/a', { If: '(<a>' }, 'x'],
    [400, 'PROPFIND', '/mfs', { Depth: 0 }, '<a>'.repeat(50_000)],
    [413, 'PROPFIND', '/mfs', { Depth: 0 }, ' '.repeat(300_000)],
    [403, 'DELETE', '/mfs'],
    [403, 'COPY', '/mfs/d/a', { Destination: '/mfs/d' }],
    [403, 'COPY', '/mfs/d', { Destination: '/mfs/d/e' }],
    [403, 'MOVE', '/mfs/d', { Destination: '/ipfs/d' }],
  ] as [number, string, string, object?, string?][]) {
    expect([method, path, (await ask(method, path, headers, body)).status]).toEqual([method, path, status])
  }
  expect((await ask('GET', '/mfs/d/a')).text).toBe('kept')
})

// Serves the page, and runs the relay, which also keeps each room for those who are away.
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { build } from 'esbuild'
import { openRoom, ownKeys, ROOM_ID } from './room.js'

const TYPES = { html: 'text/html', css: 'text/css', js: 'text/javascript', svg: 'image/svg+xml' }
const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self' ws: wss:; img-src 'self' blob:"

export async function startRelay({ directory, port, maxRooms = 200 }) {
  const network = libp2pNetwork({ listen: [`/ip4/127.0.0.1/tcp/${port}/ws`], relayServer: true })
  const node = await createNode({ directory, network, accessControllers: [ownKeys] })
  const rooms = new Set()
  for (const { address, name, access } of await node.databases.list()) {
    if (access !== ownKeys.type) continue
    rooms.add(name.slice('chat/'.length))
    await node.keep(address)
  }

  return {
    address: node.network.addresses[0],
    has: (id) => rooms.has(id),
    async keep(id) {
      if (rooms.has(id)) return
      if (rooms.size >= maxRooms) throw new Error('the relay takes no more rooms')
      rooms.add(id)
      try {
        await node.keep((await openRoom(node, id)).address)
      } catch (error) {
        rooms.delete(id)
        throw error
      }
    },
    close: () => node.close(),
  }
}

async function loadPage(relayAddress) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('app.js', import.meta.url))],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    define: { RELAY: JSON.stringify(relayAddress) },
    // Only so that the example runs from this repository's source, with no build first.
    conditions: ['hashloom-source', 'module'],
  })
  const files = new Map([['/app.js', outputFiles[0].contents]])
  for (const name of ['public/index.html', 'public/style.css', '../public/icon.svg', '../public/offline.js']) {
    files.set(`/${basename(name)}`, await readFile(new URL(name, import.meta.url)))
  }
  return files
}

export async function startSite({ relay, port }) {
  const files = await loadPage(relay.address)
  const server = createServer(async (request, response) => {
    const path = request.url.split('?')[0].replace(/^\/$/, '/index.html')
    const id = /^\/rooms\/(.*)/.exec(path)?.[1]
    if (request.method === 'PUT' && ROOM_ID.test(id ?? '')) {
      await relay.keep(id).then(
        () => response.writeHead(204).end(),
        (error) => response.writeHead(503, { 'content-type': 'text/plain' }).end(error.message),
      )
    } else if (id !== undefined) response.writeHead(relay.has(id) ? 204 : 404, { 'cache-control': 'no-store' }).end()
    else if (files.has(path)) {
      const type = `${TYPES[path.split('.').at(-1)]}; charset=utf-8`
      response.writeHead(200, { 'content-type': type, 'content-security-policy': POLICY }).end(files.get(path))
    } else response.writeHead(404).end()
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    async close() {
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
}

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { buffer } from 'node:stream/consumers'
import { memoryDatastore } from '@hashloom/blockstore'
import { testBlockstore } from '@hashloom/conformance'
import { blake3 } from '@hashloom/hashes'
import { base58btc } from 'multiformats/bases/base58'
import { describe, expect, onTestFinished, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { s5Blockstore } from '../examples/s5/store.js'

/** A stand-in for the two routes, as lib/http_api/http_api.dart of s5-dev/S5 has them at commit e385f15. */
async function s5StandIn() {
  const blobs = new Map()
  const host = await serve((request, response) =>
    response.end(request.headers.authorization ?? blobs.get(request.url.slice(1))),
  )
  const url = await serve(async (request, response) => {
    const body = await buffer(request)
    if (request.headers.authorization !== 'Bearer token') return response.writeHead(401).end()
    if (request.method === 'POST' && request.url === '/s5/upload') {
      const cid = base58btc.encode((await blake3.digest(body)).digest)
      blobs.set(cid, body)
      return response.end(JSON.stringify({ cid }))
    }
    const name = /^\/s5\/blob\/(\w+)$/.exec(request.url)?.[1]
    response.writeHead(blobs.has(name) ? 307 : 500, { location: `${host}/${name}` }).end()
  })
  return { url, blobs }
}

describe('the S5 store', () =>
  testBlockstore(test, async () =>
    s5Blockstore({ ...(await s5StandIn()), token: 'token', datastore: memoryDatastore() }),
  ))

test('the service keeps files on S5 across a kill, and serves none that was altered there', async () => {
  const { url, blobs } = await s5StandIn()
  const script = await bundleScript(new URL('../examples/s5/main.js', import.meta.url))
  const cwd = temporaryDirectory()
  let child
  async function restart() {
    if (child?.kill('SIGKILL')) await once(child, 'exit')
    const env = { S5_URL: url, S5_TOKEN: 'token', PORT: '0' }
    child = spawn(process.execPath, [script], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
    return String((await once(child.stdout, 'data'))[0]).trim()
  }
  onTestFinished(() => void child.kill('SIGKILL'))
  const content = seededBytes(600_000)

  let files = await restart()
  expect((await fetch(`${files}/a%20b%2F%C3%A9`, { method: 'PUT', body: content })).status).toBe(201)
  files = await restart()
  expect(await (await fetch(files)).json()).toEqual([{ name: 'a b/é', size: 600_000 }])
  const download = async () => Buffer.from(await (await fetch(`${files}/a%20b/é`)).arrayBuffer())
  expect((await download()).equals(content)).toBe(true)
  expect([(await fetch(`${files}/absent`)).status, (await fetch(`${files}/%ff`)).status]).toEqual([404, 400])

  for (const blob of blobs.values()) if (blob.length > 100_000) blob[99] ^= 1
  files = await restart()
  await expect(download()).rejects.toThrow()
})

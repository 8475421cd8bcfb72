import { parseDenylist } from '@hashloom/denylist'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { createGateway } from '../src/index.ts'

const FILES = { 'bad.txt': 'bad', 'good.txt': 'good', 'page/index.html': 'page', _redirects: '/alias /bad.txt 200' }
const BLOCKED = { code: 'ERR_BLOCKED' }

/** A node whose rules can be changed. With `remote`, the site is only at a peer. */
async function guarded({ remote = false } = {}) {
  const origin = await createNode()
  const entries = Object.entries(FILES).map(([path, content]) => ({ path: `top/${path}`, content }))
  const added = await collect(origin.addAll(entries, { cidVersion: 1 }))
  const [root, bad] = [added.at(-1).cid, added.find(({ path }) => path === 'top/bad.txt').cid]
  const seen = { asked: [], served: undefined }
  const retrieve = (cid) => seen.asked.push(String(cid)) && origin.blocks.get(cid)
  async function start({ blocks }) {
    seen.served = blocks
    return { brokers: [{ name: 'origin', retrieve }], close: async () => {} }
  }
  let rules = await parseDenylist('')
  const links = { '_dnslink.site.example': `/ipfs/${root}`, '_dnslink.alias.example': '/ipns/site.example' }
  const node = await createNode({
    network: { start },
    denylist: { check: (...path) => rules.check(...path) },
    names: { dns: async (domain) => (links[domain] ? [{ text: `dnslink=${links[domain]}` }] : []) },
  })
  onTestFinished(node.close)
  if (!remote) await node.pins.add(root)
  const gateway = createGateway(node)
  async function statuses(...urls) {
    const full = urls.map((url) => (url.startsWith('/') ? `http://127.0.0.1${url}` : url))
    return Promise.all(full.map(async (url) => (await gateway(new Request(url))).status))
  }
  const deny = async (text) => {
    rules = await parseDenylist(text)
  }
  return { node, root, bad, seen, statuses, deny }
}

test('a denied block is 410 by every path and in every format, also just after it was served', async () => {
  const { node, root, bad, seen, statuses, deny } = await guarded()
  const urls = [
    `/ipfs/${bad}`,
    `/ipfs/${root}/bad.txt`,
    '/ipns/site.example/bad.txt',
    `http://${root}.ipfs.localhost/alias`,
  ]
  urls.push(...['raw', 'car', 'tar'].map((format) => `/ipfs/${root}/bad.txt?format=${format}`))
  expect(await statuses(...urls)).toEqual(urls.map(() => 200))
  await deny(`/ipfs/${bad}`)
  expect(await statuses(...urls)).toEqual(urls.map(() => 410))
  expect(await statuses(`/ipfs/${root}/`, `/ipfs/${root}/good.txt`)).toEqual([200, 200])
  await expect(seen.served.get(bad)).rejects.toMatchObject(BLOCKED)
  await expect(collect(node.cat(`${root}/bad.txt`))).rejects.toMatchObject(BLOCKED)
  await expect(collect(node.dag.export(root))).rejects.toMatchObject(BLOCKED)
})

test('a denied block is not fetched', async () => {
  const { node, root, bad, seen, statuses, deny } = await guarded({ remote: true })
  await deny(`/ipfs/${bad}`)
  expect(await statuses(`/ipfs/${root}/bad.txt`)).toEqual([410])
  await expect(node.pins.add(root)).rejects.toMatchObject(BLOCKED)
  await expect(node.blocks.get(bad)).rejects.toMatchObject(BLOCKED)
  expect(seen.asked).toContain(String(root))
  expect(seen.asked).not.toContain(String(bad))
})

test('a denied path or name is 410, also where an index page, a rewrite or another name leads to it', async () => {
  const { node, root, bad, statuses, deny } = await guarded()
  const paths = [`/ipfs/${root}/page/`, `http://${root}.ipfs.localhost/alias`, 'http://site.example/bad.txt']
  expect(await statuses(...paths)).toEqual([200, 200, 200])
  await deny(`/ipfs/${root}/bad.txt\n/ipfs/${root}/page/index.html`)
  expect(await statuses(...paths, `/ipfs/${bad}`)).toEqual([410, 410, 410, 200])
  await expect(node.stat('/ipns/site.example/bad.txt')).rejects.toMatchObject(BLOCKED)
  await deny('/ipns/site.example')
  expect(await statuses('http://site.example/', '/ipns/alias.example/good.txt', '/ipns/site-example/')).toEqual([
    410, 410, 410,
  ])
})

test('denied content stays whole while it is kept, and can be let go of', async () => {
  const { node, root, bad, deny } = await guarded()
  await node.files.cp(`/ipfs/${root}`, '/site')
  await deny(`/ipfs/${root}`)
  await node.gc()
  expect(await node.blocks.has(bad)).toBe(true)
  await node.pins.rm(root)
  await node.files.rm('/site', { recursive: true })
  await node.gc()
  expect(await node.blocks.has(bad)).toBe(false)
})

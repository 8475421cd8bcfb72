// Drives the daemon at argv[2] with kubo-rpc-client, and prints what each step gave as one JSON object.
// argv[3] is the address of a peer to connect to.
import { createHash } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import { CID, create, multiaddr } from 'kubo-rpc-client'

const ipfs = create({ url: process.argv[2] })
const peer = multiaddr(process.argv[3])
const results = {}

const all = (source) => Array.fromAsync(source)
const bytes = async (source) => Buffer.concat(await all(source))
const sorted = async (source) => (await all(source)).map((each) => JSON.stringify(plain(each))).sort()
const shape = (value) => Object.keys(value).sort()
const text = (string) => new TextEncoder().encode(string)

function plain(value) {
  if (value instanceof Uint8Array) return `${value.length} bytes ${createHash('sha256').update(value).digest('hex')}`
  if (Array.isArray(value)) return value.map(plain)
  if (typeof value === 'bigint') return String(value)
  if (value === null || typeof value !== 'object') return value ?? null
  if (value.toString !== Object.prototype.toString) return String(value)
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, plain(each)]))
}

async function step(name, run) {
  try {
    const value = await Promise.race([run(), setTimeout(20_000).then(() => Promise.reject(new Error('no answer')))])
    results[name] = { value: plain(value) }
    return value
  } catch (error) {
    results[name] = { error: error.message }
  }
}

const big = new Uint8Array(700_000).map((_, index) => (index * index) >> 9)
const tree = [
  { path: 'site/a b+%#?.txt', content: 'odd name' },
  { path: 'site/big', content: big },
  { path: 'site/empty' },
  { path: 'site/sub/é', content: 'é' },
]

const { cid: hello } = await step('add', () => ipfs.add('hello world\n'))
const site = (await step('addAll', () => all(ipfs.addAll(tree)))).at(-1).cid
await step('add with options', () => ipfs.add(big, { cidVersion: 1, chunker: 'size-1000', trickle: true, pin: false }))
await step('add wrapped', () => ipfs.add({ path: 'a', content: new Blob(['a']) }, { wrapWithDirectory: true }))
await step('add only hash', () => ipfs.add('unstored', { onlyHash: true, hashAlg: 'sha2-512' }))
const dated = { path: 'm', content: 'm', mode: 0o750, mtime: { secs: 5, nsecs: 6 } }
await step('add with a mode', () => ipfs.add(dated, { preserveMode: true, preserveMtime: true }))
await step('add progress', async () => {
  let last
  await ipfs.add(big, { progress: (done) => (last = done) })
  return last
})
await step('cat', () => bytes(ipfs.cat(`${site}/big`)))
await step('cat range', () => bytes(ipfs.cat(`/ipfs/${site}/big`, { offset: 262_000, length: 1000 })))
const common = { timeout: 60_000, signal: new AbortController().signal, headers: { 'X-Trace': '1' } }
await step('cat with the common options', () => bytes(ipfs.cat(hello, common)))
await step('fails: cat a directory', () => bytes(ipfs.cat(site)))
await step('fails: cat a missing name', () => bytes(ipfs.cat(`${site}/nope`)))
await step('ls', () => all(ipfs.ls(site)))
// The headers of the tar hold the time of day.
await step('get', async () => (await bytes(ipfs.get(hello))).subarray(-1536))
await step('refs', () => all(ipfs.refs(site, { recursive: true, unique: true, edges: true })))
await step('refs local', async () => (await all(ipfs.refs.local())).length > 5)
await step('resolve', () => ipfs.resolve(`/ipfs/${site}/sub`))

const block = await step('block.put', () => ipfs.block.put(text('block')))
await step('block.put v1', () => ipfs.block.put(text('other'), { format: 'raw', version: 1, mhtype: 'sha2-512' }))
await step('block.get', () => ipfs.block.get(block))
await step('block.stat', () => ipfs.block.stat(block))
await step('block.rm', () => all(ipfs.block.rm(block)))

const leaf = await step('dag.put', () => ipfs.dag.put({ list: [1, 2.5, null], bytes: text('x') }))
const top = await step('dag.put pinned', () => ipfs.dag.put({ leaf, hello }, { storeCodec: 'dag-json', pin: true }))
await step('dag.get', () => ipfs.dag.get(top, { path: '/leaf/list' }))
await step('dag.resolve', () => ipfs.dag.resolve(`${top}/leaf/list/1`))
const car = await step('dag.export', () => bytes(ipfs.dag.export(top)))
await step('dag.import', () => all(ipfs.dag.import([car])))

await step('files.mkdir', () => ipfs.files.mkdir('/a/b', { parents: true }))
await step('files.write', () => ipfs.files.write('/a/b/f', 'first words', { create: true }))
await step('files.write at an offset', () => ipfs.files.write('/a/b/f', 'FIRST', { offset: 0 }))
await step('files.read', () => bytes(ipfs.files.read('/a/b/f', { offset: 2, length: 6 })))
await step('files.cp', () => ipfs.files.cp(`/ipfs/${site}`, '/a/site'))
await step('files.mv', () => ipfs.files.mv('/a/site', '/site'))
await step('files.rm', () => ipfs.files.rm('/a', { recursive: true }))
await step('files.ls', () => all(ipfs.files.ls('/site')))
await step('files.stat', () => ipfs.files.stat('/site/big'))
await step('files.flush', () => ipfs.files.flush('/'))
await step('fails: files.stat', () => ipfs.files.stat('/nope'))

await step('pin.add', () => ipfs.pin.add(leaf, { recursive: false }))
await step('pin.ls', () => sorted(ipfs.pin.ls()))
await step('pin.ls by path', () => all(ipfs.pin.ls({ paths: hello })))
await step('pin.rm', () => ipfs.pin.rm(leaf))
await step('fails: pin.rm', () => ipfs.pin.rm(CID.parse('bafkqaaa')))
const service = { endpoint: new URL('http://127.0.0.1:1/api'), key: 'k' }
await step('pin.remote.service.add', () => ipfs.pin.remote.service.add('s', service))
await step('pin.remote.service.ls', () => ipfs.pin.remote.service.ls())
await step('pin.remote.service.rm', () => ipfs.pin.remote.service.rm('s'))
await step('object.patch.addLink', () => ipfs.object.patch.addLink(site, { Name: 'hello', Hash: hello, Tsize: 20 }))
await step('repo.stat', async () => shape(await ipfs.repo.stat()))
await step('repo.gc', async () => (await all(ipfs.repo.gc())).every(({ cid, err }) => cid && !err))

await step('key.gen', async () => shape(await ipfs.key.gen('k', { type: 'ed25519' })))
await step('key.rename', async () => ({ ...(await ipfs.key.rename('k', 'l')), id: '' }))
await step('key.list', async () => (await ipfs.key.list()).map(({ name, id }) => (name === 'self' ? id : name)))
await step('key.rm', async () => (await ipfs.key.rm('l')).name)
const name = await step('name.publish', () => ipfs.name.publish(`/ipfs/${site}`, { allowOffline: true, offline: true }))
await step('name.resolve', () => all(ipfs.name.resolve(name.name, { offline: true })))
await step('cat by name', () => bytes(ipfs.cat(`/ipns/${name.name}/big`, { offline: true })))

await step('config.set', () => ipfs.config.set('Gateway.HTTPHeaders', { 'X-A': ['b'] }))
await step('config.get', () => ipfs.config.get('Gateway.HTTPHeaders'))
await step('config.getAll', async () => (await ipfs.config.getAll()).Identity)
await step('config.replace', async () => ipfs.config.replace(await ipfs.config.getAll()))
await step('config.profiles', async () => {
  const { updated } = await ipfs.config.profiles.apply('unixfs-v1-2025', { dryRun: true })
  return updated.Import
})
await step('version', async () => shape(await ipfs.version()))
await step('commands', async () => shape(await ipfs.commands()))
await step('log.level', () => ipfs.log.level('all', 'error'))
await step('log.ls', async () => (await ipfs.log.ls()).length > 0)

await step('id', async () => (({ id, publicKey }) => ({ id, publicKey }))(await ipfs.id()))
await step('bootstrap.add', () => ipfs.bootstrap.add(peer))
await step('bootstrap.list', () => ipfs.bootstrap.list())
await step('bootstrap.rm', () => ipfs.bootstrap.rm(peer))
await step('swarm.connect', () => ipfs.swarm.connect(peer))
await step('swarm.peers', async () => (await ipfs.swarm.peers()).map(({ addr, peer }) => [addr, peer]))
await step('swarm.localAddrs', async () => (await ipfs.swarm.localAddrs()).length)
await step('ping', async () => {
  const replies = await all(ipfs.ping(String(peer).split('/').at(-1), { count: 1 }))
  return replies.map(({ success }) => success)
})
await step('bitswap.wantlist', () => ipfs.bitswap.wantlist())
await step('bitswap.stat', async () => shape(await ipfs.bitswap.stat()))
await step('stats.bw', async () => (await all(ipfs.stats.bw())).map(shape))
await step('pubsub', async () => {
  const { promise, resolve } = Promise.withResolvers()
  await ipfs.pubsub.subscribe('a/topic é', resolve)
  const topics = await ipfs.pubsub.ls()
  await ipfs.pubsub.publish('a/topic é', text('news'))
  const { from, data, topic } = await promise
  await ipfs.pubsub.unsubscribe('a/topic é')
  return { topics, from, data, topic, peers: await ipfs.pubsub.peers('a/topic é') }
})
await step('swarm.disconnect', () => ipfs.swarm.disconnect(peer))

process.stdout.write(JSON.stringify(results), () => process.exit())

// One program, written for OrbitDB, that notes what each of its expressions gives. It imports nothing, so it runs on
// Hashloom too. `node` and `other` are connected, and `orbit` has OrbitDB's own exports.

async function collect(items) {
  const all = []
  for await (const item of items) all.push(item)
  return all
}

const next = (db, event) => new Promise((resolve) => db.events.once(event, (...args) => resolve(args)))
const values = async (items) => (await collect(items)).map((item) => (item.payload ?? item).value)
const kind = (value) => value?.constructor?.name ?? String(value)

export async function observe(node, other, orbit) {
  const seen = {}
  async function note(name, expression) {
    try {
      seen[name] = (await expression()) ?? 'undefined'
    } catch {
      seen[name] = 'throws'
    }
  }

  const events = await node.open('events', { type: 'events' })
  const updated = next(events, 'update')
  const hashes = []
  for (const value of [0, 1, 2, 3, 4]) hashes.push(await events.add(value))
  const [entry] = await updated
  const ranges = [{ amount: 2 }, { amount: -1 }, { amount: 0 }, { amount: 9 }]
  for (const bound of ['gt', 'gte', 'lt', 'lte']) {
    for (const amount of [2, -1]) ranges.push({ [bound]: hashes[2], amount })
  }
  const each = (iterator) => Promise.all(ranges.map((range) => values(iterator(range))))

  await note('entry.payload', () => entry.payload)
  await note('entry.id', () => [entry.id === events.address, entry.v, entry.clock.time, entry.next, entry.refs])
  await note('entry.key', () => [entry.key === node.identity.publicKey, entry.identity === node.identity.hash])
  await note('entry.sig', () => /^30[0-9a-f]+$/.test(entry.sig))
  await note('log.values()', async () => values(await events.log.values()))
  await note('log.get(hash)', async () => (await events.log.get(hashes[1])).payload)
  await note('log.has(hash)', () => events.log.has(hashes[1]))
  await note('log.id', () => events.log.id === events.address)
  await note('log.iterator()', async () => [await values(events.log.iterator()), await each(events.log.iterator)])
  await note('log.heads()', async () => (await events.log.heads()).map((head) => typeof head.hash))
  await note('log.clock()', async () => (await events.log.clock()).time)
  await note('log.traverse()', () => values(events.log.traverse()))
  await note('log.append(payload)', () => ['append', 'join', 'joinEntry'].map((name) => typeof events.log[name]))
  await note('log.storage', () => typeof events.log.storage)
  await note('events.get(hash)', () => events.get(hashes[1]))
  await note('events.all()', async () => values(await events.all()))
  await note('events.iterator({ amount })', () => each(events.iterator))
  await note('events.iterator()', () => values(events.iterator()))
  await note('events.iterator({ gt, lt, amount })', () =>
    values(events.iterator({ gt: hashes[0], lt: hashes[4], amount: 1 })),
  )
  await note('db.addOperation(op)', async () =>
    events.get(await events.addOperation({ op: 'ADD', key: null, value: 5 })),
  )
  await note('db.identity', () =>
    ['id', 'hash', 'publicKey', 'type'].map((f) => events.identity[f] === node.identity[f]),
  )
  await note('db.identity.sign', () => typeof events.identity.sign)
  await note('db.name', () => [events.name, events.type, events.access.type])
  await note('db.meta', () => events.meta)
  await note('db.events.removeAllListeners()', () => typeof events.events.removeAllListeners)
  await note('access.write', () => events.access.write.map((id) => id === node.identity.id))
  await note('access.canAppend(entry)', () => events.access.canAppend(entry))
  await note('open(address)', async () => (await node.open(events.address)) === events)

  const pairs = await node.open('pairs', { type: 'keyvalue' })
  for (const [value, key] of ['b', 'a', 'c', 'd', 'b'].entries()) await pairs.put(key, value)
  await pairs.del('d')
  await note('keyvalue.get(key)', async () => [await pairs.get('b'), typeof (await pairs.get('d'))])
  await note('keyvalue.all()', async () => values(await pairs.all()))
  await note('keyvalue.iterator({ amount })', () => values(pairs.iterator({ amount: 2 })))
  await note('keyvalue.iterator()', () => values(pairs.iterator()))

  const docs = await node.open('docs', { type: 'documents' })
  for (const _id of ['a', 'c', 'b']) await docs.put({ _id })
  await note('docs.get(key)', async () => Object.keys(await docs.get('a')))
  await note('docs.all()', async () => values(await docs.all()))
  await note('docs.iterator({ amount })', () => values(docs.iterator({ amount: 2 })))
  await note('docs.query(test)', () => docs.query(() => true))
  await note('docs.del(absent)', async () => typeof (await docs.del('none')))
  await note('docs.indexBy', () => docs.indexBy)
  await note('Database: Documents({ indexBy })', async () => {
    const db = await node.open('named', { type: 'documents', Database: orbit.Documents({ indexBy: 'name' }) })
    return db.indexBy
  })

  const AccessController = orbit.OrbitDBAccessController({ write: [node.identity.id] })
  await note('AccessController', async () => (await node.open('guarded', { AccessController })).access.type)
  const team = await node.open('team', { AccessController }).catch(() => node.open('team', { access: 'orbitdb' }))
  await team.access.grant('write', 'guest')
  await note('access.get(capability)', async () => [...(await team.access.get('write'))])
  await note('access.capabilities()', async () => kind((await team.access.capabilities()).write))
  await note('access.revoke(capability, absent)', async () => void (await team.access.revoke('write', 'no')))

  const secret = await node.open('secret', { type: 'events', encryption: { data: orbit.cipher } })
  const secretUpdate = next(secret, 'update')
  await secret.add('hidden')
  await note('log.values(), encrypted', async () => values(await secret.log.values()))
  await note('entry.payload in update, encrypted', async () => (await secretUpdate)[0].payload)

  const shared = await node.open('shared', { type: 'events' })
  await shared.add('first')
  const copy = await other.open(shared.address, { sync: false })
  const peers = [copy.peers.size]
  const [joined, arrived] = [next(copy, 'join'), next(copy, 'update')]
  await copy.sync.start()
  const [[peer, heads]] = await Promise.all([joined, arrived])
  peers.push(copy.peers.size, copy.peers.has(String(peer)))
  await copy.sync.stop()
  peers.push(copy.peers.size)
  await note('db.sync', async () => values(await copy.all()))
  await note('db.peers', () => peers)
  await note("on('join', (peer, heads) => …)", () => kind(heads))
  return seen
}

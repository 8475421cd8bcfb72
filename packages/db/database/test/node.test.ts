import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, expectTypeOf, onTestFinished, test } from 'vitest'
import { z } from 'zod'

test('a node opens each store type, under its aliases too, with typed values', async () => {
  const node = await createNode()
  const opened = await Promise.all(
    [node.eventlog, node.log, node.feed, node.keyvalue, node.documents, node.docs, node.counter].map((open) =>
      open('db'),
    ),
  )
  expect(opened.map(({ type }) => type).join()).toBe('events,events,feed,keyvalue,documents,documents,counter')
  expect(await node.databases.list()).toHaveLength(5)

  const people = await node.documents('people', { validate: z.object({ _id: z.string(), age: z.number() }) })
  expectTypeOf(await people.get('ada')).toEqualTypeOf<{ _id: string; age: number } | undefined>()
  // @ts-expect-error: the type follows from the schema
  await expect(people.put({ _id: 'ada' })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(people.synced()).rejects.toThrow('the node has no network')

  await node.close()
  await expect(people.get('ada')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  await expect(node.keyvalue('db')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})

test('a node that serves goes on replicating databases that their users have closed', async () => {
  const hub = memoryHub()
  const [host, peer] = [await createNode({ network: hub.network() }), await createNode({ network: hub.network() })]
  onTestFinished(async () => void (await Promise.all([host.close(), peer.close()])))
  const write = async (name: string) => {
    const db = await host.keyvalue(name, { access: 'orbitdb' })
    await db.put('k', name)
    await db.close()
    return db.address
  }
  const before = await write('before')
  expect(await host.databases.serve()).toEqual([])
  const after = await write('after')
  await peer.network.connect(host.network.addresses[0]!)
  for (const address of [before, after]) {
    const db = await peer.keyvalue(address)
    await db.synced()
    expect(await db.get('k')).toBe(db.name)
  }
  await host.databases.drop(after)
  expect(await host.databases.list()).toMatchObject([{ address: before }])
})

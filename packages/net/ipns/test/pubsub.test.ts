import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test, vi } from 'vitest'
import { A, B, C } from './fixture.ts'

async function nodes(count) {
  const hub = memoryHub()
  const all = await Promise.all(Array.from({ length: count }, () => createNode({ network: hub.network() })))
  onTestFinished(() => Promise.all(all.map((node) => node.close())).then(() => {}))
  return all
}
const connect = (a, b) => a.network.connect(b.network.addresses[0])
const resolves = (node, name, path) =>
  vi.waitFor(async () => expect((await node.names.resolve(name)).path).toBe(path), 60_000)

test('a name is fetched from a peer that follows it, and then updates itself inside its TTL', async () => {
  const [owner, reader, late] = await nodes(3)
  const { name } = await owner.names.publish(A)
  await connect(reader, owner)
  await resolves(reader, name, A)
  await owner.names.publish(B)
  await resolves(reader, name, B)

  await owner.close()
  await connect(late, reader)
  await resolves(late, name, B)
  expect(await late.names.subscriptions()).toEqual([name])
  expect([await late.names.unsubscribe(name), await late.names.unsubscribe(name)]).toEqual([true, false])
  expect(late.network.pubsub.topics()).toEqual([])
})

test('an update that was missed while apart comes when the peers meet again', async () => {
  const [owner, reader] = await nodes(2)
  await connect(reader, owner)
  const { name } = await owner.names.publish(A)
  await resolves(reader, name, A)
  await reader.network.disconnect(owner.network.id)
  await owner.names.publish(B)
  await connect(reader, owner)
  await resolves(reader, name, B)
})

test("old records, another key's and noise change nothing", async () => {
  const [owner, reader, forger] = await nodes(3)
  await Promise.all([connect(reader, owner), connect(reader, forger)])
  const old = await owner.names.publish(A)
  await owner.names.publish(B)
  await resolves(reader, old.name, B)
  const forged = await forger.names.publish(C, { sequence: 99, offline: true })
  const newest = await owner.names.publish(`${B}/new`, { offline: true })
  const [topic] = reader.network.pubsub.topics()
  const heard = []
  await reader.network.pubsub.subscribe(topic, {
    message: ({ from, data }) => from === forger.network.id && heard.push(data),
  })
  for (const data of [old.bytes, forged.bytes, new Uint8Array(9), newest.bytes])
    await forger.network.pubsub.publish(topic, data)
  await vi.waitFor(() => expect(heard).toEqual([newest.bytes]), 60_000)
  await resolves(reader, old.name, `${B}/new`)
})

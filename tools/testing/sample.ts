import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { expect, onTestFinished } from 'vitest'
import { collect, collectText } from './streams.ts'

/** What `tools/release/write-sample.ts` prints. */
export type SampleFacts = Readonly<Record<'identity' | 'guest' | 'key' | 'address' | 'driveRoot', string>>

/** Checks that all which `write-sample.ts` put in `directory` outlives a collection, reads back, and takes more. */
export async function expectWholeSample(directory: string, facts: SampleFacts): Promise<void> {
  const node = await createNode({ directory })
  onTestFinished(() => node.close())
  await node.gc()
  expect(await node.verify()).toMatchObject({ damage: [], indexes: [] })
  const valuesOf = async (db: { all(): Promise<{ value: unknown }[]> }): Promise<unknown[]> =>
    (await db.all()).map(({ value }) => value)
  const keysOf = async (found: AsyncIterable<{ key: unknown }>): Promise<unknown[]> =>
    (await collect(found)).map(({ key }) => key)

  expect(node.identity.id).toBe(facts.identity)
  expect(await node.keys.verify(facts.key, 'text', await node.keys.sign('site', 'text'))).toBe(true)
  expect(await collectText(node.cat(`/ipns/${facts.key}`))).toBe('hello world\n')
  expect(await node.pins.get('QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o')).toMatchObject({ name: 'hello' })
  expect((await node.usage()).pins).toBe(2)

  expect(await collectText(node.files.read('/notes/a.txt'))).toBe('x'.repeat(600_000))
  await node.files.restore('before')
  expect(await collectText(node.files.read('/notes/a.txt'))).toBe('first')

  expect(await node.databases.list()).toHaveLength(8)
  const values = await node.keyvalue<CID>('keyvalue')
  expect(values.address).toBe(facts.address)
  expect(await keysOf(values.iterator())).toEqual(['file', 'k'.repeat(3000)])
  expect(await collectText(node.cat((await values.get('file'))!))).toBe('linked')
  const events = await node.eventlog<number>('events')
  await events.add(4)
  expect(await valuesOf(events)).toEqual([1, 2, 3, 4])
  expect(await valuesOf(await node.feed('feed'))).toEqual(['eggs'])
  expect(await (await node.counter('counter')).value()).toBe(7)
  const people = await node.documents('documents')
  expect(await keysOf(people.find('born', { gt: 1900 }))).toEqual(['b'])
  expect(await keysOf(people.search('text', 'engines'))).toEqual(['a'])
  const secret = await node.keyvalue('secret', { encryption: { data: passwordCipher('sample') } })
  expect(await secret.get('key')).toBe('value')
  const team = await node.keyvalue('team', { access: 'capabilities' })
  expect(JSON.stringify(await team.access.grants())).toContain(facts.guest)
  const drive = await node.drive('drive')
  expect(String(await drive.root())).toBe(facts.driveRoot)
  expect(await collectText(drive.read('/a/b.txt'))).toBe('in the drive')
}

import { expect, test } from 'vitest'
import { indexProblems, send } from '../../../../tools/testing/databases.ts'
import { team } from './team.ts'

test('a removed member reads what came before, and nothing after', async () => {
  const { ann, ben, kim, peers } = await team({ ben: { role: 'writer', prefix: 'b' }, kim: 'keeper' })
  await ann.put('a', 1)
  await send(ann, ben)
  await ben.put('b', 2)
  await expect(ben.put('a', 2)).rejects.toThrow('limited to a prefix')
  await send(ben, ann)
  await ann.members.remove(peers.ben.id)
  await ann.put('c', 3)
  await ben.put('b2', 4)
  for (const [from, to] of [
    [ben, ann],
    [ann, ben],
    [ann, kim],
  ])
    expect((await send(from, to)).refused).toEqual([])
  expect(await ann.all()).toMatchObject([{ key: 'a' }, { key: 'b' }, { key: 'c' }])
  expect(await ben.all()).toMatchObject([{ key: 'a' }, { key: 'b' }])
  expect(await ben.members.voided()).toMatchObject([{ operation: { key: 'b2', value: 4 } }])
  await expect(kim.get('a')).rejects.toThrow('a keeper has no key')
  for (const peer of Object.values(peers)) expect(await indexProblems(peer)).toEqual([])
})

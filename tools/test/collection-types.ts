// Never run: `npm run types` fails unless each line that is marked is refused, and every other is accepted.
import type { HashloomNode, Schema } from '@hashloom/node'
import { useLiveQuery, useMembers, useRecord, useSyncStatus } from '@hashloom/react'
import { YjsProvider } from '@hashloom/yjs'

interface Issue {
  _id: string
  kind: 'issue'
  status: 'open' | 'closed'
  labels: string[]
  votes?: number
  owner?: { name: string; teams: { name: string }[] }
  parent?: Issue
}
type Comment = { _id: string; kind: 'comment'; issue: string; scores: Record<string, number> }

export async function collections(node: HashloomNode, validate: Schema<Issue>): Promise<unknown> {
  const db = await node.collection<Issue | Comment, 'board' | 'team'>('tracker', {
    access: 'members',
    indexes: { board: ['kind', 'status'], team: { words: ['owner.teams.name', 'issue'] } },
  })
  await db.patch('a', { set: { status: 'open', 'owner.name': 'Ada', 'parent.status': 'closed' }, unset: ['votes'] })
  await db.patch('a', { add: { labels: ['bug'], 'owner.teams': [{ name: 'core' }] }, inc: { votes: 1, 'scores.x': 2 } })
  await db.page('board', { filter: (record) => record.kind === 'issue' && record.labels.length > 0 })
  // @ts-expect-error
  await db.page('bord')
  // @ts-expect-error
  await db.patch('a', { set: { staus: 'open' } })
  // @ts-expect-error
  await db.patch('a', { set: { status: 'opne' } })
  // @ts-expect-error
  await db.patch('a', { set: { 'owner.teams.name': 'core' } })
  // @ts-expect-error
  await db.patch('a', { unset: ['owner.nam'] })
  // @ts-expect-error
  await db.patch('a', { inc: { status: 1 } })
  // @ts-expect-error
  await db.transact((tx) => tx.patch('a', { add: { labels: [1] } }))
  // @ts-expect-error
  await node.collection<Issue>('issues', { indexes: { board: ['staus'] } })

  const inferred = await node.collection('issues', { validate, indexes: { board: 'status' } })
  await inferred.count('board')
  // @ts-expect-error
  await inferred.count('bord')
  // @ts-expect-error
  await inferred.patch('a', { set: { staus: 'open' } })

  const loose = await node.collection('any')
  await loose.patch('a', { set: { 'x.y': 1 }, add: { list: [1] }, inc: { n: 1 }, unset: ['z'] })
  await loose.count('made later')

  // @ts-expect-error
  useLiveQuery(db, 'bord')
  const items = useLiveQuery(db, 'board', { filter: ({ kind }) => kind === 'issue' })
  const kinds: (string | undefined)[] = [items?.[0]?.value.kind, useRecord(db, 'a')?.invalid, useMembers(db)?.[0]?.role]
  return [kinds, useSyncStatus(db)?.pending, new YjsProvider(db, 'a'), new YjsProvider(loose, 'a')]
}

export async function documents(node: HashloomNode): Promise<void> {
  // Unless the names are given as a type, any name and any field is taken.
  const plain = await node.documents<Issue>('issues', { indexes: { other: 'not.in.the.type' } })
  await plain.count('made later')
  await (await node.documents('issues', { indexes: { one: 'one' } })).createIndex('two', 'two')

  const named = await node.documents<Issue, 'board'>('issues', { indexes: { board: ['status', 'votes'] } })
  named.find('board', { filter: ({ labels }) => labels.length > 0 })
  // @ts-expect-error
  named.find('bord')
  // @ts-expect-error
  await node.documents<Issue, 'board'>('issues', { indexes: { board: 'staus' } })
}

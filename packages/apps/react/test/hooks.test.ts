import { createNode } from '@hashloom/node'
import { useCount, useLiveQuery, useMembers, useRecord, useSyncStatus } from '@hashloom/react'
import { Window } from 'happy-dom'
import { Component, createElement as h, memo, StrictMode } from 'react'
import { createRoot, hydrateRoot } from 'react-dom/client'
import { renderToString } from 'react-dom/server'
import { expect, onTestFinished, test, vi } from 'vitest'
import { nodes, until } from '../../../db/members/test/nodes.ts'

const window = new Window()
vi.stubGlobal('window', window)

async function issues() {
  const node = await createNode()
  onTestFinished(() => node.close())
  const db = await node.collection('issues', { indexes: { status: 'status' } })
  await db.putMany([...'abc'].map((_id, n) => ({ _id, n, status: 'open' })))
  return db
}

function mount(element) {
  const container = window.document.createElement('div')
  const root = createRoot(container, { onCaughtError() {} })
  onTestFinished(() => root.unmount())
  const render = (next) => root.render(h(StrictMode, null, next))
  render(element)
  return { root, render, shows: (text) => until(() => expect(container.textContent).toBe(text)) }
}

function Board({ db, status = 'open', Row = ({ item }) => item.key }) {
  const items = useLiveQuery(db, 'status', { eq: status })
  const [count, record] = [useCount(db, 'status', { eq: status }), useRecord(db, 'a')]
  const rows = items?.map((item) => h(Row, { key: item.key, item })) ?? 'loading'
  return h('p', null, rows, ` ${count} ${record ? record.value.n : record}`)
}

test('under StrictMode the hooks follow writes and props, redraw only the changed row, and stop when unmounted', async () => {
  const db = await issues()
  const drawn = []
  const Row = memo(({ item }) => drawn.push(item.key) && item.key)
  const { root, render, shows } = mount(h(Board, { Row }))
  await shows('loading undefined undefined')
  render(h(Board, { db, Row }))
  await shows('abc 3 0')
  drawn.length = 0
  await db.transact((tx) => [tx.patch('a', { inc: { n: 5 } }), tx.patch('b', { set: { status: 'closed' } })])
  await shows('ac 2 5')
  expect(new Set(drawn)).toEqual(new Set('a'))
  await db.del('a')
  render(h(Board, { db, Row, status: 'closed' }))
  await shows('b 1 null')

  const filter = vi.fn(() => true)
  render(h(() => useCount(db, 'status', { filter })))
  await shows('2')
  root.unmount()
  const witness = db.liveRecord('z')
  await new Promise((resolve) => witness.subscribe(resolve))
  filter.mockClear()
  await db.put({ _id: 'z', status: 'open' })
  await until(() => expect(witness.getSnapshot()).not.toBeNull())
  expect(filter).not.toHaveBeenCalled()
})

test('a filter that is written inline sees new props, never goes back to loading, and does not render for ever', async () => {
  const db = await issues()
  const renders = []
  function Above({ least }) {
    const items = useLiveQuery(db, 'status', { filter: ({ n }) => n >= least })
    return renders.push(items?.map(({ key }) => key).join('')) && renders.at(-1)
  }
  const { render, shows } = mount(h(Above, { least: 1 }))
  await shows('bc')
  renders.length = 0
  render(h(Above, { least: 2 }))
  await shows('c')
  await db.put({ _id: 'd', n: 9, status: 'open' })
  await shows('cd')
  expect([...new Set(renders)]).toEqual(['bc', 'c', 'cd'])
  expect(renders.length).toBeLessThan(12)
})

test('the server renders the loading state and reads nothing, and the page hydrates from it', async () => {
  const db = await issues()
  const filter = vi.fn()
  expect(renderToString(h(() => String(useLiveQuery(db, 'status', { filter }) ?? useSyncStatus(db))))).toBe('undefined')
  const container = window.document.createElement('div')
  container.innerHTML = renderToString(h(Board, { db }))
  expect(container.textContent).toBe('loading undefined undefined')
  const onRecoverableError = vi.fn()
  const root = hydrateRoot(container, h(StrictMode, null, h(Board, { db })), { onRecoverableError })
  onTestFinished(() => root.unmount())
  await until(() => expect(container.textContent).toBe('abc 3 0'))
  expect([onRecoverableError.mock.calls, filter.mock.calls]).toEqual([[], []])
})

test('a failed query reaches the error boundary', async () => {
  const db = await issues()
  class Boundary extends Component {
    static getDerivedStateFromError = (error) => ({ error })
    render() {
      return this.state?.error.code ?? this.props.children
    }
  }
  const Wrong = () => useCount(db, 'statu')
  const Inline = () => useCount(db, 'statu', { filter: () => true })
  for (const Child of [Wrong, Inline]) await mount(h(Boundary, null, h(Child))).shows('ERR_NOT_FOUND')
})

test('members and the status of sync follow a join and a removal', async () => {
  const { start, enter } = nodes()
  const db = await (await start('ann')).collection('team', { access: 'members' })
  const Team = () => `${useMembers(db)?.map(({ role }) => role)} ${useSyncStatus(db)?.peers.length}`
  const { shows } = mount(h(Team))
  await shows('owner 0')
  const { node } = await enter('bob', db)
  await shows('owner,writer 1')
  await db.members.remove(node.identity.id)
  await shows('owner 0')
})

import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, vi } from 'vitest'

export const FAST = { retryDelay: 20, announceInterval: 300, timeout: 20_000 }
export const upTo = (count) => Array.from({ length: count }, (_, index) => index)
export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 })

/** The same network with pubsub and blocks alone, as through a Kubo daemon. */
export const withoutStreams = (factory) => ({
  start: async (context) => ({ ...(await factory.start(context)), streams: undefined }),
})

/** Nodes on one in-memory network, closed when the test ends. */
export function testNetwork({ streams = true, drop = undefined } = {}) {
  const hub = memoryHub({ drop })
  async function node(options = {}, wrap = streams ? (factory) => factory : withoutStreams) {
    const made = await createNode({ sync: FAST, fetchTimeout: 300, ...options, network: wrap(hub.network()) })
    onTestFinished(() => made.close())
    return made
  }
  return { hub, node }
}

export const connect = (a, b) => a.network.connect(b.network.addresses[0])

/** One event log that all may write to, open on each node. The nodes are not connected. */
export const openOn = (nodes, options = {}) =>
  Promise.all(nodes.map((node) => node.eventlog('shared', { write: ['*'], ...options })))

export async function converged(...dbs) {
  await until(async () => {
    const heads = await Promise.all(dbs.map((db) => db.heads()))
    for (const own of heads) expect(own).toEqual(heads[0])
  })
}

export const values = async (db) => (await db.all()).map(({ value }) => value)

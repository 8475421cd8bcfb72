import { memoryRepository } from '@hashloom/blockstore'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { onTestFinished, vi } from 'vitest'

export const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 10 })
export const codeOf = (promise) => promise.then(() => 'no error').catch(({ code, name }) => code ?? name)
export const rolesOf = async (db) => (await db.members.list()).map(({ name, role }) => `${name ?? '-'} ${role}`)

/** Nodes on one memory hub. A name that is started again finds its repository, and has its peer id. */
export function nodes() {
  const hub = memoryHub()
  const repositories = new Map()

  async function start(name: string, options = {}) {
    if (!repositories.has(name)) repositories.set(name, memoryRepository())
    const node = await createNode({
      repository: repositories.get(name),
      network: hub.network({ id: name }),
      ...options,
    })
    onTestFinished(() => node.close())
    return node
  }

  /** Starts a node that joins by an invitation of `db`. */
  async function enter(name: string, db, terms = {}) {
    const node = await start(name)
    return { node, db: await node.join(await db.members.invite(terms), { name }) }
  }

  /** Ann's database with a value in it. */
  async function founded(options = {}) {
    const node = await start('ann')
    const db = await node.keyvalue('team', { access: 'members', ...options })
    await db.put('greeting', 'hello')
    return { node, db }
  }

  return { hub, start, enter, founded }
}

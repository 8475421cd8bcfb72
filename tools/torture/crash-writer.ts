// node crash-writer.ts <directory> <name> <durability> [<peer> <address>]
// Does every kind of write at once, beside a collector, until it is killed. Prints each write that was acknowledged.
import { writeSync } from 'node:fs'
import { setImmediate, setTimeout } from 'node:timers/promises'
import { type Durability, hasCode } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { contentOf } from './crash-content.ts'

const [directory, name, durability, peer, address] = process.argv.slice(2) as [
  string,
  string,
  Durability,
  string?,
  string?,
]

function say(kind: string, step: number, detail?: string): void {
  try {
    writeSync(1, `${JSON.stringify({ kind, name, step, detail })}\n`)
  } catch (error) {
    if (!hasCode(error, 'EAGAIN')) throw error
    // The pipe is full until the test reads again.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)
    say(kind, step, detail)
  }
}

/** A full disk is the one failure that a write may have. It is tried again until there is room. */
async function withRoom<T>(work: () => Promise<T>): Promise<T> {
  for (; ; await setTimeout(20)) {
    try {
      return await work()
    } catch (error) {
      if (!hasCode(error, 'ERR_DISK_FULL')) throw error
      say('full', 0)
    }
  }
}

say('started', 0)
const network = peer === undefined ? undefined : libp2pNetwork({ listen: [], peers: [peer] })
const node = await withRoom(() => createNode({ directory, durability, network }))
const [db, drive, indexed] = await Promise.all([
  withRoom(() => node.keyvalue('local', { sync: false })),
  withRoom(() => node.drive('drive', { sync: false })),
  withRoom(() => node.documents('indexed', { sync: false, indexes: { step: 'step' } })),
])

async function forever(kind: string, work: (step: number) => Promise<unknown>): Promise<never> {
  for (let step = 0; ; step++) {
    const detail = await withRoom(() => work(step))
    say(kind, step, typeof detail === 'string' ? detail : undefined)
    await setImmediate()
  }
}

if (address !== undefined) {
  const replica = await withRoom(() => node.eventlog(address))
  replica.events.on('replicate.progress', (_, hash) => say('sync', 0, hash))
}
await Promise.all([
  forever('add', async (step) => String((await node.add(contentOf(`${name} ${step}`))).cid)),
  // Garbage with the content that the other writes use, so that they reuse blocks which are being collected.
  forever('garbage', (step) => node.add(contentOf(step), { pin: false })),
  forever('files', (step) =>
    node.files.transaction(async (files) => {
      for (const half of ['a', 'b']) {
        await files.write(`/${name}/${half}`, contentOf(step), { create: true, parents: true, truncate: true })
      }
      await files.write(`/${name}/step`, String(step), { create: true, truncate: true })
    }),
  ),
  forever('db', (step) => db.putMany(['a', 'b'].map((half) => [`${name}/${step}/${half}`, step]))),
  forever('drive', (step) => drive.write(`/${name}/${step}`, contentOf(step))),
  forever('rebuild', async (step) => {
    await indexed.put({ _id: `${name}/${step}`, step })
    await indexed.rebuild()
  }),
  forever('gc', () => node.gc()),
])

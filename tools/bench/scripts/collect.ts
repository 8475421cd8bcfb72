// collect.ts fill <directory> <blocks>, or collect.ts run <directory> <durability>
import { encodeBlock } from '@hashloom/dag'
import type { Block, Durability } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import { withLease } from '@hashloom/repository'
import { watchMemory } from '../measure.ts'

const FANOUT = 1000
const [step, directory, argument] = process.argv.slice(2)

/** Of every ten blocks, nine hang from one pin. Leaves are not raw, so the collector has to read each. */
async function fill(count: number): Promise<void> {
  const node = await createNode({ directory, durability: 'process' })
  await withLease(node.repository, async (lease) => {
    const parents: Block[] = []
    for (let from = 0; from < count; from += FANOUT) {
      const leaves = await Promise.all(
        Array.from({ length: FANOUT - 1 }, (_, index) => encodeBlock(`leaf ${from + index}`)),
      )
      parents.push(await encodeBlock(leaves.filter((_, index) => index % 10 !== 0).map(({ cid }) => cid)))
      await lease.putMany([...leaves, parents.at(-1)!])
    }
    await node.dag.put(
      parents.map(({ cid }) => cid),
      { pin: true },
    )
  })
  await node.close()
}

/** Collects while the same process writes, which is the worse case for a writer. */
async function run(durability: Durability): Promise<void> {
  const node = await createNode({ directory, durability })
  await node.add('loads the importer', { pin: true })
  const memory = watchMemory()
  const start = performance.now()
  let collecting = true
  const collected = node.gc().finally(() => {
    collecting = false
  })
  let longest = 0
  let writes = 0
  while (collecting) {
    // The pause counts too, since a write that falls due while the thread is busy waits as well.
    const due = performance.now() + 5
    await new Promise((resolve) => setTimeout(resolve, 5))
    await node.add(`write ${writes++}`)
    longest = Math.max(longest, performance.now() - due)
  }
  const { removed } = await collected
  const seconds = (performance.now() - start) / 1000
  const { anonymousMiB: peakMiB, mappedMiB } = memory()
  await node.close()
  const note = `${removed} removed; the longest of ${writes} writes meanwhile took ${longest.toFixed(0)} ms`
  console.log(JSON.stringify({ seconds, peakMiB, mappedMiB, note }))
}

await (step === 'fill' ? fill(Number(argument)) : run(argument as Durability))

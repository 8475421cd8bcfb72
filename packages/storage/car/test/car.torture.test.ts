import { encodeCar, readCar } from '@hashloom/car'
import { encodeBlock } from '@hashloom/dag'
import { HashloomError } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { mutantsOf } from '#testing/mutate.ts'
import { collect, collectBytes } from '#testing/streams.ts'

test('a mutated CAR gives only original blocks, or an error that names the offset', { timeout: 0 }, async () => {
  const leaves = [
    await encodeBlock(new Uint8Array(), { codec: 'raw' }),
    await encodeBlock({ Links: [] }, { codec: 'dag-pb', cidVersion: 0 }),
  ]
  const blocks = [await encodeBlock('a value'), ...leaves]
  const v1 = await collectBytes(encodeCar([blocks[0].cid], blocks))
  const wrapper = Buffer.concat([Buffer.from('0aa16776657273696f6e02', 'hex'), Buffer.alloc(40)])
  wrapper.writeUInt32LE(wrapper.length, 27)
  wrapper.writeUInt32LE(v1.length, 35)
  const originals = new Set(blocks.map(({ bytes }) => bytes.join()))

  const outcomes = { read: 0, refused: 0 }
  for (const mutant of mutantsOf([v1, Buffer.concat([wrapper, v1])], mutations(3000))) {
    let read
    try {
      read = await collect((await readCar(mutant)).blocks)
    } catch (error) {
      if (!(error instanceof HashloomError && /^bad CAR at offset \d+: /.test(error.message))) throw error
      outcomes.refused++
      continue
    }
    // An inline block is whatever its CID says.
    expect(read.filter(({ cid, bytes }) => cid.multihash.code !== 0 && !originals.has(bytes.join()))).toEqual([])
    outcomes.read++
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0)
})

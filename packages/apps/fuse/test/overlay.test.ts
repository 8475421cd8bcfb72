import { createHash } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Overlay } from '../src/overlay.ts'
import { PAGE } from '../src/spool.ts'

const digest = (bytes) => createHash('md5').update(bytes).digest('hex')
// Near the edges of pages, and far enough for some to leave memory.
const place = fc.tuple(fc.nat(45), fc.integer({ min: -2, max: 2 })).map(([page, off]) => Math.max(0, page * PAGE + off))
const step = fc.tuple(fc.constantFrom('write', 'write', 'truncate', 'read'), place, place)

test('any writes and cuts give what they give on a plain buffer', async () => {
  const property = fc.asyncProperty(place, fc.array(step, { minLength: 3, maxLength: 7 }), async (size, steps) => {
    const stored = Buffer.alloc(size, 'stored bytes!')
    const overlay = new Overlay(size, async (offset, length) => stored.subarray(offset, offset + length))
    let model = Buffer.from(stored)
    for (const [index, [op, at, length]] of steps.entries()) {
      if (op === 'read') expect(digest(await overlay.read(at, length))).toBe(digest(model.subarray(at, at + length)))
      else if (op === 'truncate') {
        await overlay.truncate(at)
        model = Buffer.concat([model, Buffer.alloc(at)], at)
      } else {
        const bytes = Buffer.alloc(length + 1, `write ${index}`)
        await overlay.write(at, bytes)
        model = Buffer.concat([model, Buffer.alloc(1)], Math.max(model.length, at + bytes.length))
        bytes.copy(model, at)
      }
    }
    expect(digest(await buffer(overlay.all()))).toBe(digest(model))
    await overlay.close()
  })
  await fc.assert(property, { numRuns: 15 })
})

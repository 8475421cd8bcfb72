import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { mutantsOf } from '#testing/mutate.ts'
import { A, openNames } from './fixture.ts'

test('a mutated record is refused with a coded error, or says what the original says', { timeout: 0 }, async () => {
  const { names } = await openNames()
  const originals = [await names.publish(A), await names.publish(`${A}/b`, { v1Compatible: false })]
  const fields = ({ value, sequence, validity, ttl }) => [value, sequence, validity, ttl].join()
  const genuine = new Set(originals.map(fields))
  let forgeries = 0
  for (const mutant of mutantsOf(
    originals.map(({ bytes }) => bytes),
    mutations(1500),
  )) {
    const record = await names.inspect(mutant).catch((error) => error)
    if (record instanceof Error) {
      if (record.code !== 'ERR_CORRUPT') throw record
    } else if (!genuine.has(fields(record))) {
      forgeries++
      expect(await names.inspect(mutant, originals[0])).toHaveProperty('problem')
    }
  }
  expect(forgeries).toBeGreaterThan(0)
})

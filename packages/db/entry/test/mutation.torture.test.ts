import { decodeEntry } from '@hashloom/entry'
import { decodeIdentity } from '@hashloom/identity'
import * as dagCbor from '@ipld/dag-cbor'
import { expect, test } from 'vitest'
import { byteMutations } from '#testing/byte-mutations.ts'
import { mutations } from '#testing/effort.ts'
import { hexBytes, identityRecords } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'

const entries = fixtureJson('orbitdb', 'entries.json').logs.flatMap((log) => log.entries)

test.each([
  ['entry', entries, 4000, (bytes) => decodeEntry(bytes)],
  ['identity', identityRecords(), 800, decodeIdentity],
])(
  'a changed %s block is refused with a code, or is canonical',
  async (_, records, short, decode) => {
    const outcomes = new Set()
    const valid = records.map(({ bytes }) => hexBytes(bytes))
    for (const bytes of byteMutations(valid, mutations(short))) {
      const outcome = await decode(bytes).then(
        () => (Buffer.compare(dagCbor.encode(dagCbor.decode(bytes)), bytes) === 0 ? 'canonical' : bytes),
        (error) => (/^ERR_(CORRUPT|DECRYPT|LIMIT)$/.test(error.code) ? 'refused' : error),
      )
      outcomes.add(outcome)
    }
    expect(outcomes).toEqual(new Set(['canonical', 'refused']))
  },
  900_000,
)

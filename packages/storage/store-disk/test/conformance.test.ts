import { testRepository, testSharedRepository } from '@hashloom/conformance'
import { openDiskRepository } from '@hashloom/store-disk'
import { describe, test } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'

describe.each(['disk', 'process'])('with durability %s', (durability) => {
  testRepository(test, () => openDiskRepository(temporaryDirectory(), { durability }))
  testSharedRepository(test, () => {
    const directory = temporaryDirectory()
    return () => openDiskRepository(directory, { durability })
  })
})

import { openDiskRepository } from '@hashloom/store-disk'
import { onTestFinished } from 'vitest'

export async function open(directory, durability = 'process') {
  const repository = await openDiskRepository(directory, { durability })
  onTestFinished(() => repository.close())
  return repository
}

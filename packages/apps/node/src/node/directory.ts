import type { Durability, Repository } from '@hashloom/interface'

export async function openDirectory(directory: string, durability: Durability): Promise<Repository> {
  const { openDiskRepository } = await import('@hashloom/store-disk')
  return openDiskRepository(directory, { durability })
}

import type { Durability, Repository } from '@hashloom/interface'

export async function openDirectory(directory: string, durability: Durability): Promise<Repository> {
  const { openIdbRepository } = await import('@hashloom/store-idb')
  return openIdbRepository(directory, { durability })
}

import { type Durability, HashloomError, type Repository } from '@hashloom/interface'

export async function openDirectory(directory: string, _durability: Durability): Promise<Repository> {
  throw new HashloomError('ERR_INVALID', `cannot open ${directory}: this platform has no store`)
}

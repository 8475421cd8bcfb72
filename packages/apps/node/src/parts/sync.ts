import type { NodeContext, Part } from '../context.ts'

export type SyncPartOptions = object
export type SyncApi = object
export type SyncShared = object

export async function syncPart(_context: NodeContext): Promise<Part<SyncApi, SyncShared>> {
  return { api: {}, shared: {} }
}

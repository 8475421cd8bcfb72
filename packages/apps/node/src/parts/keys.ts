import type { NodeContext, Part } from '../context.ts'

export type KeysPartOptions = object
export type KeysApi = object
export type KeysShared = object

export async function keysPart(_context: NodeContext): Promise<Part<KeysApi, KeysShared>> {
  return { api: {}, shared: {} }
}

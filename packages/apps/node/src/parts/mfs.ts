import type { NodeContext, Part } from '../context.ts'

export type MfsPartOptions = object
export type MfsApi = object
export type MfsShared = object

export async function mfsPart(_context: NodeContext): Promise<Part<MfsApi, MfsShared>> {
  return { api: {}, shared: {} }
}

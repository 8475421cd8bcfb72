import type { NodeContext, Part } from '../context.ts'

export type PinsPartOptions = object
export type PinsApi = object
export type PinsShared = object

export async function pinsPart(_context: NodeContext): Promise<Part<PinsApi, PinsShared>> {
  return { api: {}, shared: {} }
}

import type { NodeContext, Part } from '../context.ts'

export type ReadPartOptions = object
export type ReadApi = object
export type ReadShared = object

export async function readPart(_context: NodeContext): Promise<Part<ReadApi, ReadShared>> {
  return { api: {}, shared: {} }
}

import type { NodeContext, Part } from '../context.ts'

export type AddPartOptions = object
export type AddApi = object
export type AddShared = object

export async function addPart(_context: NodeContext): Promise<Part<AddApi, AddShared>> {
  return { api: {}, shared: {} }
}

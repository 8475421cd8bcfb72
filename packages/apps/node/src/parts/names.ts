import type { NodeContext, Part } from '../context.ts'

export type NamesPartOptions = object
export type NamesApi = object
export type NamesShared = object

export async function namesPart(_context: NodeContext): Promise<Part<NamesApi, NamesShared>> {
  return { api: {}, shared: {} }
}

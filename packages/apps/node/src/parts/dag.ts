import type { NodeContext, Part } from '../context.ts'

export type DagPartOptions = object
export type DagApi = object
export type DagShared = object

export async function dagPart(_context: NodeContext): Promise<Part<DagApi, DagShared>> {
  return { api: {}, shared: {} }
}

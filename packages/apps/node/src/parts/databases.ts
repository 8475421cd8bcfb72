import type { NodeContext, Part } from '../context.ts'

export type DatabasesPartOptions = object
export type DatabasesApi = object
export type DatabasesShared = object

export async function databasesPart(_context: NodeContext): Promise<Part<DatabasesApi, DatabasesShared>> {
  return { api: {}, shared: {} }
}

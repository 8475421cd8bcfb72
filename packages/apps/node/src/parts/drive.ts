import type { NodeContext, Part } from '../context.ts'

export type DrivePartOptions = object
export type DriveApi = object
export type DriveShared = object

export async function drivePart(_context: NodeContext): Promise<Part<DriveApi, DriveShared>> {
  return { api: {}, shared: {} }
}

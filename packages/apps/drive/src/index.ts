export { type DriveProfile, driveType } from './drive.ts'
export type { Leaf } from './operation.ts'
export type {
  DriveApi,
  DriveChange,
  DriveEdit,
  DriveEntry,
  DriveTypeOptions,
  DriveVersion,
  FetchOptions,
  LeafVersion,
  PathVersions,
  RemoveOptions,
  WriteOptions,
} from './types.ts'

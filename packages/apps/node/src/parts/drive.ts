import type { Access } from '@hashloom/access'
import type { Database } from '@hashloom/database'
import type { DriveApi, DriveProfile } from '@hashloom/drive'
import { HashloomError } from '@hashloom/interface'
import type { NodeContext, Part } from '../context.ts'
import type { StoreOptions } from './databases.ts'

export type DrivePartOptions = object
export type DriveShared = object

export type Drive = Database<DriveApi, Access>

export interface DriveOptions extends Omit<StoreOptions, 'validate'> {
  /** What decides the CIDs of a new drive, and so part of its address. By default, what `ipfs add` does with no flags. */
  readonly profile?: DriveProfile | undefined
}

export interface DrivesApi {
  /** A folder that many can write to. It takes a name, and creates the drive if it is new, or takes an address. */
  drive(name: string, options?: DriveOptions): Promise<Drive>
}

export async function drivePart(context: NodeContext): Promise<Part<DrivesApi, DriveShared>> {
  const { repository, databases } = context
  databases.register(async () => (await import('@hashloom/drive')).driveType({ repository, session: context.reader }))

  async function drive(name: string, { profile, ...options }: DriveOptions = {}): Promise<Drive> {
    let { meta } = options
    if (profile !== undefined) {
      ;(await import('@hashloom/drive/internal')).driveProfile(profile)
      if (meta !== undefined && (typeof meta !== 'object' || Array.isArray(meta))) {
        throw new HashloomError('ERR_INVALID', "a drive's profile is stored in its meta, so that must be an object")
      }
      meta = { ...meta, profile }
    }
    return (await databases.open<DriveApi>(name, { ...options, meta, type: 'drive' })) as Drive
  }

  return { api: { drive }, shared: {} }
}

import type { DriveApi } from '@hashloom/drive'
import { HashloomError } from '@hashloom/interface'
import type { Drive, DriveOptions } from '../api/databases.ts'
import type { HashloomNode } from '../api/node.ts'
import type { Context } from '../context.ts'

export function drivePart(context: Context<'databases' | 'reader'>): Pick<HashloomNode, 'drive'> {
  const { repository, databases } = context
  databases.register(async () =>
    (await import('@hashloom/drive')).driveType({
      repository,
      session: (root) => context.reader(root, { scope: null }),
      scopedSession: (root, scope) => context.reader(root, { scope }),
    }),
  )

  async function drive(name: string, { profile, ...options }: DriveOptions = {}): Promise<Drive> {
    let { meta } = options
    if (profile !== undefined) {
      ;(await import('@hashloom/drive')).driveProfile(profile)
      if (meta !== undefined && (typeof meta !== 'object' || Array.isArray(meta))) {
        throw new HashloomError('ERR_INVALID', "a drive's profile is stored in its meta, so that must be an object")
      }
      meta = { ...meta, profile }
    }
    return (await databases.open<DriveApi>(name, { ...options, meta, type: 'drive' })) as Drive
  }

  return { drive: drive as HashloomNode['drive'] }
}

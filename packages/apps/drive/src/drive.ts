import { createProfile, type ProfileName, type ProfileOptions } from '@hashloom/importer'
import { HashloomError, messageOf, type Profile, type StoreContext, type StoreType } from '@hashloom/interface'
import { driveCompaction } from './compaction.ts'
import { fetchContent } from './fetch.ts'
import { indexEntry } from './indexing.ts'
import { effectOf } from './operation.ts'
import { differences, stepsWithin } from './past.ts'
import { parsePath } from './paths.ts'
import { PRIVATE_FILES } from './private.ts'
import { prune } from './prune.ts'
import { reading } from './reading.ts'
import { storageOf } from './storage.ts'
import { Tree } from './tree.ts'
import type { DriveApi, DriveTypeOptions } from './types.ts'
import { verifyTables } from './verify.ts'
import { writing } from './writing.ts'

/** What decides the CIDs of a drive's files. It is stored in the manifest, as `meta.profile`, so its parts are names. */
export type DriveProfile =
  | ProfileName
  | (Omit<ProfileOptions, 'profile' | 'hash' | 'chunker' | 'layout' | 'keepsMetadata'> & {
      readonly profile?: ProfileName
      readonly hash?: string
      readonly chunker?: string
      readonly layout?: 'balanced' | 'trickle'
    })

/** The importer's profile that a drive's stands for. Throws ERR_INVALID if it cannot be used. */
export function driveProfile(profile: DriveProfile | undefined): Profile {
  if (typeof profile === 'object' && Object.values(profile).some((part) => typeof part === 'object')) {
    throw new HashloomError(
      'ERR_INVALID',
      "a drive's profile is shared by all replicas, so its parts are names and not objects",
    )
  }
  return createProfile(typeof profile === 'string' ? { profile } : profile)
}

function profileOf({ meta, address }: StoreContext): Profile {
  try {
    return driveProfile((meta as { profile?: DriveProfile } | null | undefined)?.profile)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `the profile of ${address} cannot be used: ${messageOf(cause)}`, { cause })
  }
}

/** Makes the store type `drive`, to be listed in the `storeTypes` of `createDatabases`. */
export function driveType(given: DriveTypeOptions): StoreType<DriveApi> {
  const { repository } = given
  return {
    type: 'drive',
    hashloomOnly: true,
    protections: [],
    effect: effectOf,
    index: indexEntry,
    compaction: driveCompaction,
    verify: async (context, options) =>
      (await verifyTables(context, options)) && new Tree(context, repository, profileOf(context)).verify(options),
    create(context) {
      const chosen = profileOf(context)
      const storage = storageOf(context, given, chosen)
      const tree = new Tree(context, repository, chosen)
      return {
        ...reading(context, tree, storage),
        ...writing(context, storage, chosen),
        async diff(input, from, to, options) {
          const path = parsePath(input)
          return differences(await stepsWithin(context, path, options), path, from, to)
        },
        async prune(options) {
          // A view of earlier heads refuses here. The tree that was last built may still link to old versions.
          await (context.past ? context.append([]) : tree.link('', { signal: options?.signal }))
          return prune(context, repository, options)
        },
        fetch: async (options) => fetchContent(context, storage, options),
        [PRIVATE_FILES]: async () => (await storage()).files,
        profile: chosen,
      }
    },
  }
}

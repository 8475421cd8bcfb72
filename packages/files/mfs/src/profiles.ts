import { findHasher, sha256 } from '@hashloom/hashes'
import { createProfile } from '@hashloom/importer'
import type { Hasher, Profile } from '@hashloom/interface'
import { type Names, pathOf } from './errors.ts'
import { Reusable } from './file/reusable.ts'

/** What a call or a directory may change about the file system's profile. */
export interface CidOptions {
  /** Going to version 1 brings raw leaves, and going to version 0 ends them. */
  readonly cidVersion?: 0 | 1 | undefined
  /** The name of a hash function. Any but sha2-256 brings version 1. */
  readonly hash?: string | undefined
}

/** By the path of a directory: the options that hold for it and for all below it. */
export type CidSettings = Readonly<Record<string, CidOptions>>

/** Gives the same object for the same profile, so that what has been learnt about one is found again. */
export class Profiles {
  readonly #base: Profile
  readonly #hashers: readonly Hasher[]
  readonly #made = new Map<string, Profile>()
  readonly #reusable = new Map<Profile, Reusable>()

  constructor(base: Profile, hashers: readonly Hasher[] = []) {
    this.#base = base
    this.#hashers = [base.hasher, ...hashers]
    this.#made.set(keyOf(base), base)
  }

  at(settings: CidSettings, names: Names): Profile {
    for (let length = Object.keys(settings).length === 0 ? -1 : names.length; length >= 0; length--) {
      const options = settings[pathOf(names.slice(0, length))]
      if (options !== undefined) return this.with(this.#base, options)
    }
    return this.#base
  }

  with(profile: Profile, options: CidOptions & { readonly rawLeaves?: boolean | undefined }): Profile {
    if (options.cidVersion === undefined && options.hash === undefined && options.rawLeaves === undefined)
      return profile
    const inherited = options.cidVersion === 0 ? sha256 : profile.hasher
    const hasher =
      options.hash === undefined ? inherited : findHasher(String(options.hash).toLowerCase(), this.#hashers)
    const cidVersion = options.cidVersion ?? (hasher.code === sha256.code ? profile.cidVersion : 1)
    const usual = cidVersion === this.#base.cidVersion ? this.#base.rawLeaves : cidVersion === 1
    const made = createProfile({ profile: this.#base, cidVersion, hash: hasher, rawLeaves: options.rawLeaves ?? usual })
    if (!this.#made.has(keyOf(made))) this.#made.set(keyOf(made), made)
    return this.#made.get(keyOf(made))!
  }

  reusable(profile: Profile): Reusable {
    if (!this.#reusable.has(profile)) this.#reusable.set(profile, new Reusable(profile))
    return this.#reusable.get(profile)!
  }

  /** `settings`, changed so that `profile` holds at `names`. */
  set(settings: CidSettings, names: Names, profile: Profile): CidSettings {
    const { [pathOf(names)]: _, ...rest } = settings
    if (this.at(rest, names) === profile) return rest
    return { ...rest, [pathOf(names)]: { cidVersion: profile.cidVersion, hash: profile.hasher.name } }
  }
}

function keyOf({ cidVersion, hasher, rawLeaves }: Profile): string {
  return `${cidVersion} ${hasher.code} ${rawLeaves}`
}

/** `settings` without those at or below `from`; or, given `to`, with those moved there. */
export function moveSettings(settings: CidSettings, from: Names, to?: Names): CidSettings {
  const start = pathOf(from)
  const moved = Object.entries(settings).flatMap(([path, options]) => {
    if (path !== start && !path.startsWith(`${start}/`)) return [[path, options]]
    return to === undefined ? [] : [[pathOf(to) + path.slice(start.length), options]]
  })
  return Object.fromEntries(moved)
}

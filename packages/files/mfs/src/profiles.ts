import { findHasher, sha256 } from '@hashloom/hashes'
import { createProfile, type ProfileName, type ProfileOptions } from '@hashloom/importer'
import type { Hasher, Profile } from '@hashloom/interface'
import { RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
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

/** A profile by name or as a whole, or options that change the default one. */
export type ProfileChoice = ProfileName | Profile | ProfileOptions

const IDENTITY = 0x00

/**
 * Decides the profile of each edit. It gives the same object for the same profile, so that what has been learnt about
 * one is found again.
 */
export class Profiles {
  readonly base: Profile
  /** What the user has set, which wins over the CID of what is edited. */
  readonly #chosen: Partial<Pick<Profile, 'cidVersion' | 'hasher' | 'rawLeaves'>>
  readonly #hashers: readonly Hasher[]
  readonly #made = new Map<string, Profile>()
  readonly #reusable = new Map<Profile, Reusable>()

  constructor(choice: ProfileChoice = {}, hashers: readonly Hasher[] = []) {
    const options = typeof choice === 'object' && !('hasher' in choice) ? choice : { profile: choice }
    const base = createProfile({ ...options, hash: hashers.find(({ name }) => name === options.hash) ?? options.hash })
    const { profile, cidVersion, hash, rawLeaves } = options
    const hasher = hash !== undefined || cidVersion === 0 ? base.hasher : undefined
    this.base = base
    this.#chosen = profile === undefined ? { cidVersion, hasher, rawLeaves } : base
    this.#hashers = [base.hasher, ...hashers]
    this.#made.set(keyOf(base), base)
  }

  /** The profile for what is at `names`: what `settings` say, or else that of its `cid`, or if it is new its parent's. */
  at(settings: CidSettings, names: Names, parent: Profile = this.base, cid?: CID): Profile {
    for (let length = Object.keys(settings).length === 0 ? -1 : names.length; length >= 0; length--) {
      const options = settings[pathOf(names.slice(0, length))]
      if (options !== undefined) return this.with(this.base, options)
    }
    return cid === undefined ? parent : this.#like(cid, parent)
  }

  #like({ version, code, multihash }: CID, parent: Profile): Profile {
    const chosen = this.#chosen
    // An inlined block is version 1 under any profile, and so is a raw leaf.
    if (chosen === this.base || multihash.code === IDENTITY) return parent
    const own = code === RAW && chosen.rawLeaves ? parent.cidVersion : version
    const hasher = chosen.hasher ?? this.#hasherOf(multihash.code) ?? parent.hasher
    const cidVersion = chosen.cidVersion ?? (hasher.code === sha256.code ? own : 1)
    return this.#variant(cidVersion, hasher, chosen.rawLeaves)
  }

  /** Undefined for a hash function that is not known here. */
  #hasherOf(code: number): Hasher | undefined {
    try {
      return findHasher(code, this.#hashers)
    } catch {
      return undefined
    }
  }

  with(profile: Profile, options: CidOptions & { readonly rawLeaves?: boolean | undefined }): Profile {
    if (options.cidVersion === undefined && options.hash === undefined && options.rawLeaves === undefined)
      return profile
    const inherited = options.cidVersion === 0 ? sha256 : profile.hasher
    const hasher =
      options.hash === undefined ? inherited : findHasher(String(options.hash).toLowerCase(), this.#hashers)
    const cidVersion = options.cidVersion ?? (hasher.code === sha256.code ? profile.cidVersion : 1)
    return this.#variant(cidVersion, hasher, options.rawLeaves)
  }

  #variant(cidVersion: 0 | 1, hasher: Hasher, rawLeaves: boolean | undefined): Profile {
    const usual = cidVersion === this.base.cidVersion ? this.base.rawLeaves : cidVersion === 1
    const made = createProfile({ profile: this.base, cidVersion, hash: hasher, rawLeaves: rawLeaves ?? usual })
    if (!this.#made.has(keyOf(made))) this.#made.set(keyOf(made), made)
    return this.#made.get(keyOf(made))!
  }

  reusable(profile: Profile): Reusable {
    if (!this.#reusable.has(profile)) this.#reusable.set(profile, new Reusable(profile))
    return this.#reusable.get(profile)!
  }
}

/** `settings`, changed so that `profile` holds at and below `names`. */
export function withSetting(settings: CidSettings, names: Names, { cidVersion, hasher }: Profile): CidSettings {
  return { ...settings, [pathOf(names)]: { cidVersion, hash: hasher.name } }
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

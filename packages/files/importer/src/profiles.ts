import { fixedSize } from '@hashloom/chunkers'
import { sha256 } from '@hashloom/hashes'
import { HashloomError, type Profile } from '@hashloom/interface'
import { balanced } from '@hashloom/layouts'

/** The profiles of IPIP-499. */
export type ProfileName = 'unixfs-v0-2015' | 'unixfs-v1-2025'

/** What `ipfs add` does with no flags. */
export const defaultProfile: Profile = /* @__PURE__ */ Object.freeze({
  cidVersion: 0,
  hasher: sha256,
  inlineLimit: undefined,
  rawLeaves: false,
  chunker: /* @__PURE__ */ fixedSize(262_144),
  layout: /* @__PURE__ */ balanced(174),
  shardFanout: 256,
  shardThreshold: 262_144,
  shardEstimate: 'links',
  maxDirectoryLinks: 0,
})

export function findProfile(profile: ProfileName | Profile = defaultProfile): Profile {
  if (typeof profile === 'object' && profile !== null) return profile
  if (profile === 'unixfs-v0-2015') return defaultProfile
  if (profile === 'unixfs-v1-2025') {
    return Object.freeze({
      ...defaultProfile,
      cidVersion: 1,
      rawLeaves: true,
      chunker: fixedSize(1_048_576),
      layout: balanced(1024),
      shardEstimate: 'block',
    })
  }
  throw new HashloomError(
    'ERR_INVALID',
    `unknown profile ${JSON.stringify(profile)}; there are unixfs-v0-2015 and unixfs-v1-2025`,
  )
}

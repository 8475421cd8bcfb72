import type { AbortOptions } from '@hashloom/interface'

/** A right that an id holds. */
export interface Grant {
  /** `owner` stands for those in the manifest, who cannot be revoked. */
  readonly capability: string
  /** An identity id, or `*` for anyone. */
  readonly id: string
  /** The keys that it covers, if not all. */
  readonly prefix?: string
}

/** Narrows a grant, or the grants that a revocation takes back. */
export interface GrantOptions extends AbortOptions {
  /** With the `capabilities` controller, the keys that a `write` grant covers. */
  readonly prefix?: string | undefined
}

/** `db.access`, for each of the shipped controllers. They all have the optional members, which are OrbitDB's. */
export interface Access {
  /** Those in force. */
  grants(options?: AbortOptions): Promise<Grant[]>
  /** The ids under each capability. */
  capabilities(options?: AbortOptions): Promise<Record<string, string[]>>
  /** Resolves to the hash of the entry. */
  grant(capability: string, id: string, options?: GrantOptions): Promise<string>
  /** Resolves to the hash of the entry. An id without that capability is ERR_NOT_FOUND, so a slip is not silent. */
  revoke(capability: string, id: string, options?: GrantOptions): Promise<string>
  /** The ids that the database was created with, as the option `write`. Later grants are not among them. */
  readonly write?: readonly string[]
  /** The ids that hold a capability now. */
  get?(capability: string, options?: AbortOptions): Promise<Set<string>>
}

/** Adds the members that follow from the list of grants. */
export function shippedAccess(write: Iterable<string>, own: Omit<Access, 'capabilities'>): Access {
  const capabilities: Access['capabilities'] = async (options) => byCapability(await own.grants(options))
  return {
    ...own,
    capabilities,
    write: [...write],
    get: async (capability, options) => new Set(new Map(Object.entries(await capabilities(options))).get(capability)),
  }
}

function byCapability(grants: readonly Grant[]): Record<string, string[]> {
  const ids = new Map<string, Set<string>>()
  for (const { capability, id } of grants) ids.set(capability, (ids.get(capability) ?? new Set<string>()).add(id))
  return Object.fromEntries(Array.from(ids, ([capability, set]) => [capability, [...set]]))
}

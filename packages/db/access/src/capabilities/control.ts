import type { Operation } from '@hashloom/interface'
import { isName } from '../api.ts'

export type Capability = 'admin' | 'write'

/** The payload `{ op: 'GRANT', key: id, value: { capability, prefix? } }`. */
export interface GrantControl {
  readonly op: 'GRANT'
  readonly id: string
  readonly capability: Capability
  readonly prefix: string
}

/** The payload `{ op: 'REVOKE', key: id, value: { capability, grants } }`. */
export interface RevokeControl {
  readonly op: 'REVOKE'
  readonly id: string
  readonly capability: Capability
  /** The hashes of the grants that it cancels. */
  readonly grants: readonly string[]
}

export function isControl(operation: Operation | undefined): operation is Operation {
  return operation?.op === 'GRANT' || operation?.op === 'REVOKE'
}

/** A string says what is wrong with it. */
export function readControl({ op, key: id, value }: Operation): GrantControl | RevokeControl | string {
  const { capability, prefix = '', grants } = (value ?? {}) as Record<string, unknown>
  if (!isName(id)) return 'it names no identity id'
  if (capability !== 'admin' && capability !== 'write') return "the capabilities are 'admin' and 'write'"
  if (op === 'REVOKE') {
    const named = Array.isArray(grants) && grants.length > 0 && grants.every(isName)
    return named ? { op, id, capability, grants } : 'it names no grants'
  }
  if (typeof prefix !== 'string') return 'a prefix is a string'
  if (capability === 'admin' && (prefix !== '' || id === '*')) return 'admin is granted to one id, for all keys'
  return { op: 'GRANT', id, capability, prefix }
}

import { type Change, HashloomError } from '@hashloom/interface'
import { keep, unkeep } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import type { TreeState } from './editor.ts'

const OWNER = 'mfs'
export const ROOT_KEY = 'mfs/root'
export const SNAPSHOTS = 'mfs/snapshots/'

export interface Stored extends TreeState {
  /** Counts commits, so that a root that was left and returned to still fails a condition. */
  readonly version: number
  /** The record as it is in the datastore. */
  readonly value: Uint8Array
}

export function encodeState({ root, settings }: TreeState, version: number): Stored {
  const value = new TextEncoder().encode(JSON.stringify({ version, root: root.toString(), settings }))
  return { root, settings, version, value }
}

export function decodeState(key: string, value: Uint8Array): Stored {
  try {
    const { version, root, settings } = JSON.parse(new TextDecoder().decode(value))
    return { root: CID.parse(root), settings, version, value }
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `the record ${JSON.stringify(key)} is damaged`, { cause })
  }
}

/** Sets or deletes the root or a snapshot, and with it what is kept from collection. */
export function stateChanges(key: string, state: Stored | undefined): Change[] {
  const name = key.slice(OWNER.length + 1)
  return [{ key, value: state?.value }, state ? keep(OWNER, name, { recursive: [state.root] }) : unkeep(OWNER, name)]
}

export function sameTree(a: TreeState, b: TreeState): boolean {
  return (
    a.root.equals(b.root) && (a.settings === b.settings || JSON.stringify(a.settings) === JSON.stringify(b.settings))
  )
}

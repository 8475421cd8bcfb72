import { type AbortOptions, type Datastore, HashloomError, LIMITS } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Committer } from './committer.ts'
import { invalid } from './errors.ts'
import { decodeState, encodeState, SNAPSHOTS, type Stored, stateChanges } from './state.ts'

/** An earlier state of the whole tree, kept under a name. */
export interface Snapshot {
  /** What `restore` and `diff` know it by. */
  readonly name: string
  /** The CID that `/` had. */
  readonly root: CID
}

export interface Snapshots {
  /** Keeps the present root under a name, safe from collection. With `force`, it replaces one of that name. */
  snapshot(name: string, options?: { readonly force?: boolean | undefined } & AbortOptions): Promise<Snapshot>
  /** Lists the snapshots, in the order of their names. */
  snapshots(options?: AbortOptions): AsyncGenerator<Snapshot, void>
  /** Forgets a snapshot, so that a collection may take the blocks that only it kept. */
  removeSnapshot(name: string, options?: AbortOptions): Promise<void>
}

function keyOf(name: string): string {
  if (typeof name !== 'string' || !/^[^/\p{Cc}\p{Cs}]+$/u.test(name)) {
    throw invalid(`${JSON.stringify(name)} cannot name a snapshot: a name is text with no "/" or control character`)
  }
  if (new TextEncoder().encode(name).length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the name of a snapshot may have ${LIMITS.nameSize} bytes`)
  }
  return SNAPSHOTS + name
}

export async function readSnapshot(
  datastore: Datastore,
  name: string,
  { signal }: AbortOptions,
): Promise<Stored & { readonly key: string }> {
  const key = keyOf(name)
  const value = await datastore.get(key, { signal })
  if (value === undefined) throw new HashloomError('ERR_NOT_FOUND', `there is no snapshot ${JSON.stringify(name)}`)
  return { ...decodeState(key, value), key }
}

export function snapshotsOf(datastore: Datastore, committer: Committer): Snapshots {
  return {
    snapshot: (name, { force, signal } = {}) =>
      committer.submit(
        async (editor, { conditions, changes }) => {
          const key = keyOf(name)
          const value = await datastore.get(key, { signal })
          if (value !== undefined && !force) {
            throw new HashloomError('ERR_EXISTS', `the snapshot ${JSON.stringify(name)} already exists`)
          }
          const state = encodeState(await editor.save({ signal }), 0)
          conditions.push({ key, value })
          changes.push(...stateChanges(key, state))
          return { name, root: state.root }
        },
        { signal, alone: true },
      ),
    async *snapshots({ signal } = {}) {
      for await (const { key, value } of datastore.range({ prefix: SNAPSHOTS }, { signal })) {
        yield { name: key.slice(SNAPSHOTS.length), root: decodeState(key, value).root }
      }
    },
    removeSnapshot: (name, { signal } = {}) =>
      committer.submit(
        async (_, { conditions, changes }) => {
          const { key, value } = await readSnapshot(datastore, name, { signal })
          conditions.push({ key, value })
          changes.push(...stateChanges(key, undefined))
        },
        { signal, alone: true },
      ),
  }
}

import { decodeValue } from '@hashloom/cbor'
import { parseAddress, type Snapshot } from '@hashloom/database'
import { accessOf, type DatabaseHistory, decodeManifest, historyOf } from '@hashloom/database/history'
import { hashToCid, isHash } from '@hashloom/entry'
import type { AbortOptions } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { type BuildOptions, buildState } from './build.ts'
import { kindsIn } from './context.ts'
import type { State } from './fold.ts'
import { type Claim, signStatement } from './statement.ts'

const INLINE_BYTES = 4096

/** The manifest and the settings of the access controller. OrbitDB's mutable list has its own in a further block. */
async function definitionOf({
  address,
  repository,
}: DatabaseHistory): Promise<Pick<Claim, 'manifest' | 'access' | 'inline'>> {
  const manifest = hashToCid(parseAddress(address).hash)
  const { type, hash } = accessOf(decodeManifest(await repository.blocks.get(manifest), address))
  const access = [hashToCid(hash)]
  if (type === 'orbitdb') {
    const inner = accessOf(decodeValue(await repository.blocks.get(access[0]!)) as { accessController: string })
    if (isHash(inner.hash)) access.push(hashToCid(inner.hash))
  }
  const blocks = await Promise.all([manifest, ...access].map((cid) => repository.blocks.get(cid)))
  return { manifest, access, inline: blocks.filter(({ length }) => length <= INLINE_BYTES) }
}

/** Signs that `state` is that of the database at `heads`, and puts the statement into the lease. */
export async function signState(
  history: DatabaseHistory,
  { tree, size, heads }: State & { readonly heads: readonly string[] },
  { lease, proof = null }: Pick<BuildOptions, 'lease'> & { readonly proof?: unknown },
): Promise<Snapshot> {
  const claim = {
    tree: tree.cid,
    encrypted: !tree.cid.equals(tree.root),
    kinds: await kindsIn(tree),
    size,
    heads,
    proof,
  }
  const block = await signStatement({ ...(await definitionOf(history)), ...claim }, await history.identity())
  await lease.putMany([block])
  return { cid: block.cid, root: tree.root }
}

/** Builds the state of a database, signs it and keeps it. */
export function snapshotOf(
  history: DatabaseHistory,
  options: Omit<BuildOptions, 'lease' | 'last'> & { readonly proof?: unknown },
): Promise<Snapshot> {
  return withLease(history.repository, async (lease) => {
    for (;;) {
      const state = await buildState(history, { ...options, lease })
      const snapshot = await signState(history, state, { ...options, lease })
      if (await state.keep(snapshot.cid)) return snapshot
    }
  })
}

/** What `db.snapshot()` does. In a database that is encrypted the tree is too, and shows none of its values' links. */
export async function takeSnapshot(db: object, { signal }: AbortOptions = {}): Promise<Snapshot> {
  const history = historyOf(db)
  return snapshotOf(history, { cipher: history.cipher, links: history.cipher === undefined, signal })
}

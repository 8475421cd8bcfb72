import { type Change, type Leaf, leafOf, metadataOf, originOf } from './operation.ts'
import type { DriveChange } from './types.ts'

export function typed(leaf: Leaf): Leaf & { readonly type: 'file' | 'symlink' } {
  return { type: leaf.target === undefined ? 'file' : 'symlink', ...leafOf(leaf) }
}

export function describe(change: Change, hash: string, author: string): DriveChange {
  const { path, put } = change
  const facts = { path: `/${path}`, hash, author, ...originOf(change), ...(put && metadataOf(change)) }
  return typeof put === 'object' ? { ...facts, ...typed(put) } : { ...facts, type: put ? 'directory' : 'removed' }
}
